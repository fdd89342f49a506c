#ifndef TWIDDLE_PLUGIN_RESIDENT_H
#define TWIDDLE_PLUGIN_RESIDENT_H

/// Maps all code and tables of this binary, libm and libc now, so that a path which the audio thread takes
/// for the first time causes no page fault. Before Linux 5.14 it does nothing. Not for the audio thread.
void make_code_resident(void);

#endif
