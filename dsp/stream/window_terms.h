// The windows that are sums of cosines, which is all but the sine window, seen from the frequency side.

#ifndef TWIDDLE_STREAM_WINDOW_TERMS_H
#define TWIDDLE_STREAM_WINDOW_TERMS_H

#include <twiddle/window.h>

#define TWIDDLE_PI 3.14159265358979323846

enum { TWIDDLE_WINDOW_TERMS = 5 };

/// The weight of each cosine about the window's middle. An unknown window is taken as Hann.
TWIDDLE_REALTIME const double* twiddle_window_terms(TwiddleWindow window);

/// What a bin reads of a complex tone `offset` bins away, with time counted from the middle: 1 at 0.
TWIDDLE_REALTIME double twiddle_window_response(TwiddleWindow window, double offset);

#endif
