// What a library's functions need beyond the words in which blocks are declared: pins of any type.
#pragma once

#include "instructions/block.hpp"

namespace hashigo::blocks {

/// A pin that takes values of several types, and is told where one lies and how wide it is.
struct Any {
  Offset place = nowhere;
  /// 1 for a BOOL.
  Offset bits = 0;

  Offset size() const { return (bits + 7) / 8; }
  /// Throws Problem if a pointer has spoilt it.
  std::uint8_t* bytes(Cpu& cpu) const;
  // For an `any_bits`.
  std::uint64_t read(Cpu& cpu) const;
  void write(Cpu& cpu, std::uint64_t value) const;
};

/// A whole number or a BOOL. As a result, it has a type that holds all such inputs.
const DataType& any_bits();
/// Any type, but the same for all such pins of a call.
const DataType& any_type();

template <class Instance>
std::vector<Member> in_out(std::string_view name, const DataType& type, Any Instance::*field) {
  return pin(Section::in_out, name, type, field);
}

template <class Instance, void (*run)(Context, Instance&)>
Function library_function(std::string_view name, std::string_view summary, const Pins& pins) {
  return {block<Instance, run>(name, summary, pins)};
}

/// The functions of the library delta_logic.
void add_delta_functions(Library& library);

}  // namespace hashigo::blocks
