#include "instructions/function.hpp"

namespace hashigo::blocks {
namespace {

DataType generic_type(const char* name) {
  return {.kind = DataType::Kind::structure, .name = name, .size = sizeof(Any), .alignment = alignof(Any)};
}

}  // namespace

std::uint8_t* Any::bytes(Cpu& cpu) const {
  if (place <= nowhere || std::size_t{place} + size() > cpu.memory.size())
    throw Problem("an in-out refers to nothing: it has not been given, or a pointer has overwritten it");
  return cpu.memory.at(place);
}

std::uint64_t Any::read(Cpu& cpu) const {
  std::uint64_t value = 0;
  std::memcpy(&value, bytes(cpu), size());
  return value;
}

void Any::write(Cpu& cpu, std::uint64_t value) const {
  if (bits == 1) value &= 1;
  std::memcpy(bytes(cpu), &value, size());
}

const DataType& any_bits() {
  static const DataType type = generic_type("ANY_BIT");
  return type;
}

const DataType& any_type() {
  static const DataType type = generic_type("ANY");
  return type;
}

}  // namespace hashigo::blocks
