#include "tests/host/test_contract/traps.h"

#ifndef TWIDDLE_SANITIZED

#  include "dsp/simd/memory.h"

#  include <check.h>

#  include <dlfcn.h>
#  include <errno.h>
#  include <link.h>
#  include <linux/filter.h>
#  include <linux/seccomp.h>
#  include <malloc.h>
#  include <pthread.h>
#  include <semaphore.h>
#  include <signal.h>
#  include <stdlib.h>
#  include <string.h>
#  include <sys/prctl.h>
#  include <sys/resource.h>
#  include <sys/syscall.h>
#  include <unistd.h>

#  define EXPORTED __attribute__((visibility("default")))

#  define CALLER __builtin_return_address(0)

enum {
  STACK_BYTES = 256 * 1024,
  FRESH_MAPPING_BYTES = 16 * 1024,
};

void* __libc_malloc(size_t size);
void* __libc_calloc(size_t count, size_t size);
void* __libc_realloc(void* block, size_t size);
void* __libc_memalign(size_t alignment, size_t size);
void __libc_free(void* block);

// volatile, as the compiler assumes that malloc() and its kin change no variable of ours.
static _Thread_local Offences* volatile watched;
static _Thread_local volatile long until_failure = -1;
static _Thread_local volatile long held;

// The C library's way out of a thread needs system calls.
static void end_thread(void) {
  syscall(SYS_exit, 0);
}

static void forbid(const char* call) {
  if (watched) {
    watched->forbidden = call;
    end_thread();
  }
}

// Other libraries' allocations never fail here: libsndfile, for one, does not survive that.
static bool is_in_plugin(const void* caller) {
  Dl_info info;
  return dladdr(caller, &info) && strstr(info.dli_fname, "/twiddle.so");
}

static bool may_allocate(const void* caller) {
  forbid("an allocation");
  if (until_failure >= 0 && is_in_plugin(caller) && until_failure-- == 0) {
    errno = ENOMEM;
    return false;
  }
  return true;
}

static void* counted(void* block) {
  held += block != NULL;
  return block;
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
EXPORTED void* malloc(size_t size) {
  return may_allocate(CALLER) ? counted(__libc_malloc(size)) : NULL;
}

EXPORTED void* calloc(size_t count, size_t size) {
  return may_allocate(CALLER) ? counted(__libc_calloc(count, size)) : NULL;
}

EXPORTED void* realloc(void* block, size_t size) {
  void* moved = may_allocate(CALLER) ? __libc_realloc(block, size) : NULL;
  return block ? moved : counted(moved);
}

EXPORTED void* aligned_alloc(size_t alignment, size_t size) {
  return may_allocate(CALLER) ? counted(__libc_memalign(alignment, size)) : NULL;
}

EXPORTED int posix_memalign(void** block, size_t alignment, size_t size) {
  *block = may_allocate(CALLER) ? counted(__libc_memalign(alignment, size)) : NULL;
  return *block ? 0 : ENOMEM;
}

EXPORTED void free(void* block) {
  if (block) {
    forbid("free()");
  }
  held -= block != NULL;
  __libc_free(block);
}

// A lock that nobody else holds makes no system call, so these are caught by name.
#  define TRAP_LOCK(name, Pointer)                                                                           \
    EXPORTED int name(Pointer lock) {                                                                        \
      forbid(#name);                                                                                         \
      static int (*_Atomic real)(Pointer);                                                                   \
      if (!real) {                                                                                           \
        real = __extension__(int (*)(Pointer)) dlsym(RTLD_NEXT, #name);                                      \
      }                                                                                                      \
      return real(lock);                                                                                     \
    }

TRAP_LOCK(pthread_mutex_lock, pthread_mutex_t*)
TRAP_LOCK(pthread_mutex_trylock, pthread_mutex_t*)
TRAP_LOCK(pthread_rwlock_rdlock, pthread_rwlock_t*)
TRAP_LOCK(pthread_rwlock_wrlock, pthread_rwlock_t*)
TRAP_LOCK(pthread_spin_lock, pthread_spinlock_t*)
TRAP_LOCK(sem_wait, sem_t*)
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

void trap_fail_allocation(size_t after) {
  held = 0;
  until_failure = (long)after;
}

bool trap_end_failure(long* blocks_held) {
  const bool has_failed = until_failure < 0;
  until_failure = -1;
  *blocks_held = held;
  return has_failed;
}

static void note_system_call(int signal, siginfo_t* info, void* context) {
  (void)signal;
  (void)context;
  if (watched) {
    watched->system_call = info->si_syscall;
  }
  forbid("a system call");
}

/// All but the two that the trap itself needs, for this thread and for good.
static bool forbid_system_calls(void) {
  struct sock_filter rules[] = {
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),

      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_getrusage, 2, 0),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_exit, 1, 0),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_TRAP),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
  };
  const struct sock_fprog filter = {sizeof(rules) / sizeof(*rules), rules};
  return !prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) && !prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter);
}

static size_t count_page_faults(void) {
  struct rusage usage = {0};
  getrusage(RUSAGE_THREAD, &usage);
  return (size_t)(usage.ru_minflt + usage.ru_majflt);
}

typedef struct {
  void (*job)(void* data);
  void* data;
  Offences offences;
  bool has_run;
} Task;

static void* run_task(void* data) {
  Task* task = data;
  if (!forbid_system_calls()) {
    return NULL;
  }
  task->has_run = true;
  const size_t before = count_page_faults();
  watched = &task->offences;
  task->job(task->data);
  watched = NULL;
  task->offences.page_faults += count_page_faults() - before;
  end_thread();
  return NULL;
}

/// After Check's fork, this program's own code is not mapped yet, and those faults are not the job's.
static int touch_own_code(struct dl_phdr_info* program, size_t size, void* data) {
  (void)size;
  (void)data;
  for (const ElfW(Phdr)* part = program->dlpi_phdr; part < program->dlpi_phdr + program->dlpi_phnum; ++part) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives addresses as integers
    const volatile char* bytes = (const volatile char*)(program->dlpi_addr + part->p_vaddr);
    for (size_t i = 0; part->p_type == PT_LOAD && i < part->p_memsz; ++i) {
      (void)bytes[i];
    }
  }
  return 1; // The first object is the program.
}

void trap_use_fresh_memory(void) {
  mallopt(M_MMAP_THRESHOLD, FRESH_MAPPING_BYTES);
}

void trap_job(void (*job)(void* data), void* data, Offences* offences) {
  static void* stack;
  if (!stack) {
    stack = twiddle_alloc(1, STACK_BYTES);
    dl_iterate_phdr(touch_own_code, NULL);
    sigaction(SIGSYS, &(struct sigaction){.sa_sigaction = note_system_call, .sa_flags = SA_SIGINFO}, NULL);
  }
  Task task = {job, data, *offences, false};
  pthread_attr_t attributes;
  pthread_t thread;
  pthread_attr_init(&attributes);
  if (pthread_attr_setstack(&attributes, stack, STACK_BYTES) ||
      pthread_create(&thread, &attributes, run_task, &task) || pthread_join(thread, NULL) || !task.has_run) {
    ck_abort_msg("cannot run a thread under seccomp");
  }
  pthread_attr_destroy(&attributes);
  *offences = task.offences;
}

#endif
