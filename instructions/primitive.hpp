// The behaviours that are common enough for a native engine to do in line. A behaviour stays the one
// definition: what is done in line must leave memory just as that does, and may call it for whatever is rare.
#pragma once

#include "devices/memory.hpp"

namespace hashigo {

struct Primitive {
  /// The arguments are those of the behaviours that say so.
  enum class Kind : std::uint8_t {
    none,
    // A source and a target.
    copy,
    complement,
    negate,
    convert,
    // A target.
    increment,
    decrement,
    clear,
    // Two sources and a target.
    add,
    subtract,
    multiply,
    bit_and,
    bit_or,
    bit_xor,
    minimum,
    maximum,
    divide,
    modulo,
    saturating_add,
    saturating_subtract,
    ring_add,
    ring_subtract,
    long_multiply,
    /// The target is three bits.
    compare,
    // Two sources.
    equal,
    unequal,
    less,
    less_or_equal,
    greater,
    greater_or_equal,
    // As the operations of Structured Text have them.
    may_loop,
    loops_again,
    index,
    based_copy,
    test_bit,
    put_bit,
    // A number, and for a coil its preset.
    timer,
    stopping_timer,
    timer_reset,
    counter,
    counter_reset,
  };

  Kind kind = Kind::none;
  Type type = Type::bit;
  /// For a conversion.
  Type result = Type::bit;
};

}  // namespace hashigo
