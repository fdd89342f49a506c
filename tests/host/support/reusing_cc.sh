# The compiler for test_install.c's clone, whose sources are the same as the checkout's. It copies the checkout's
# object unless that depends on the configuration or on where the tree lies. All else goes to $REAL_CC.

source=
object=
for word; do
  case $word in
  ../*.c) source=$word ;;
  -o*.o) object=${word#-o} ;;
  esac
done
built=$TWIDDLE_BUILD/${object##*/clone/build/}

if [ -n "$source" ] && [ -f "$built" ] && [ "$built" -nt "$TWIDDLE_SOURCE/${source#../}" ] &&
  ! grep -Eq 'TWIDDLE_(LV2DIR|BINDIR)|HAVE_|\.bin"' "$source"; then
  exec cp "$built" "$object"
fi
exec $REAL_CC "$@"
