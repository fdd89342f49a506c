// Four ways to the bit-reversed order.

#include "dsp/reference/arithmetic.h"

bool twiddle_bit_reversal_by_digits(size_t* order, size_t size) {
  if (!is_power_of_two(size)) {
    return false;
  }
  for (size_t n = 0; n < size; ++n) {
    order[n] = reverse_digits(n, size);
  }
  return true;
}

// Adds one at the top digit: ones turn to zeros until a zero takes the carry.
static size_t next_reversed(size_t reversed, size_t size) {
  size_t digit = size / 2;
  for (; reversed & digit; digit /= 2) {
    reversed -= digit;
  }
  return reversed + digit;
}

bool twiddle_bit_reversal_by_carry(size_t* order, size_t size) {
  if (!is_power_of_two(size)) {
    return false;
  }
  order[0] = 0;
  for (size_t n = 1; n < size; ++n) {
    order[n] = next_reversed(order[n - 1], size);
  }
  return true;
}

// The order for twice the length is the old one doubled, followed by the same plus one.
bool twiddle_bit_reversal_by_doubling(size_t* order, size_t size) {
  if (!is_power_of_two(size)) {
    return false;
  }
  order[0] = 0;
  for (size_t length = 1; length < size; length *= 2) {
    for (size_t n = 0; n < length; ++n) {
      order[n] *= 2;
      order[n + length] = order[n] + 1;
    }
  }
  return true;
}

// Reversing an index reverses each half of its digits and swaps the halves, so a table for one half will do.
// The table lies at the start of `order`, which is filled from the end so that the table is overwritten last.
bool twiddle_bit_reversal_by_halves(size_t* order, size_t size) {
  if (!is_power_of_two(size)) {
    return false;
  }
  size_t lows = 1;
  while (lows < size / lows) {
    lows *= 2;
  }
  const size_t highs = size / lows; // Half as many as `lows` if the count of digits is odd
  const size_t* table = order;
  twiddle_bit_reversal_by_doubling(order, lows);
  for (size_t high = highs; high-- > 0;) {
    const size_t reversed_high = table[high] * highs / lows;
    for (size_t low = 0; low < lows; ++low) {
      order[high * lows + low] = table[low] * highs + reversed_high;
    }
  }
  return true;
}

bool twiddle_bit_reverse(TwiddleComplex* data, size_t size) {
  if (!is_power_of_two(size)) {
    return false;
  }
  for (size_t n = 0, reversed = 0; n < size; ++n, reversed = next_reversed(reversed, size)) {
    if (n < reversed) {
      const TwiddleComplex kept = data[n];
      data[n] = data[reversed];
      data[reversed] = kept;
    }
  }
  return true;
}
