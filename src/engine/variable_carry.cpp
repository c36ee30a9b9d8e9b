#include "engine/variable_carry.hpp"

#include <algorithm>

#include "engine/pointer_follower.hpp"
#include "engine/value_carry.hpp"

namespace hashigo {
namespace {

bool is_pointer(const Part& part) { return part.type->kind == DataType::Kind::pointer; }

class VariableCarrier {
 public:
  VariableCarrier(const Program& before, const Memory& old_memory, const Program& after, Memory& memory)
      : before_(before), old_memory_(old_memory), after_(after), memory_(memory) {}

  /// BOOLs go first, since one in a union holds less than the byte that it lies on.
  void carry() {
    for (const bool bits : {true, false}) {
      takes_bits_ = bits;
      walk({&before_.variables->globals}, {&after_.variables->globals});
    }
  }

 private:
  void walk(const Part& before, const Part& after) {
    const DataType& type = *after.type;
    if (type.is_simple() || (after.is_array() && type.element->is_simple())) return carry_row(before, after);
    if (after.is_array()) {
      for (std::int64_t number = type.bounds.first; number <= type.bounds.last; ++number)
        walk(before.element(number), after.element(number));
      return;
    }
    for (const auto& [old_member, member] : pairs_.of(before.type, after.type).of_new) {
      const Part old_part = before.member(old_member);
      if (old_member != nullptr && old_member->is_placed)
        follower_.note_placed(old_part, after.member(member));
      if (member->is_constant) continue;
      walk(old_member != nullptr && old_member->is_constant ? Part{} : old_part, after.member(member));
    }
  }

  /// Devices keep their values, but a variable that is new at its place in %Q or %M brings its own.
  bool brings_its_value(const Part& before, const Part& after) const {
    const bool has_stayed = before.is_placed && before.offset == after.offset && before.bit == after.bit;
    return after_.model->has_images() && !after_.model->input_image.bytes.contains(after.offset) &&
           (!has_stayed ||
            (before.type->holds(DataType::Kind::pointer) && after.type->holds(DataType::Kind::pointer)));
  }

  /// A simple value, or an array of them.
  void carry_row(const Part& before, const Part& after) {
    if ((after.type->innermost().storage == Type::bit) != takes_bits_) return;
    if (after.is_placed ? !brings_its_value(before, after) : before.type == nullptr) return;
    const Memory& start = after.is_placed ? after_.memory : memory_;
    if (after.bit >= 0) {
      row_.assign(1, bit_at(start, after));
    } else {
      row_.assign(start.at(after.offset), start.at(after.offset) + after.type->size);
    }

    if (!after.is_array()) carry_one(before, after, row_.data());
    for (int i = 0; after.is_array() && i < after.type->bounds.count(); ++i) {
      const int number = after.type->bounds.first + i;
      const Part element = after.element(number);
      carry_one(before.element(number), element, &row_[element.offset - after.offset]);
    }

    // One that brings only 0 leaves the devices as they are.
    const auto is_zero = [](std::uint8_t byte) { return byte == 0; };
    if (after.is_placed && !after.type->holds(DataType::Kind::pointer) && std::ranges::all_of(row_, is_zero))
      return;
    if (after.bit >= 0)
      return put_bit(memory_.at(after.offset), static_cast<std::size_t>(after.bit), row_.front() != 0);
    std::ranges::copy(row_, memory_.at(after.offset));
  }

  void carry_one(const Part& before, const Part& after, std::uint8_t* target) {
    if (before.type == nullptr || !before.type->is_simple() || is_pointer(before) != is_pointer(after))
      return;
    if (is_pointer(after)) {
      const Offset address =
          follower_.follow(old_memory_.get<Offset>(before.offset), *before.type, *after.type);
      std::memcpy(target, &address, sizeof address);
      return;
    }
    const std::uint8_t bit = before.bit >= 0 ? bit_at(old_memory_, before) : 0;
    carry_value(Encoding::of(*before.type), before.bit >= 0 ? &bit : old_memory_.at(before.offset),
                Encoding::of(*after.type), target);
  }

  static std::uint8_t bit_at(const Memory& memory, const Part& part) {
    return (*memory.at(part.offset + static_cast<Offset>(part.bit) / 8) >> (part.bit % 8)) & 1U;
  }

  const Program& before_;
  const Memory& old_memory_;
  const Program& after_;
  Memory& memory_;
  MemberPairs pairs_;
  PointerFollower follower_{before_, after_, pairs_};
  bool takes_bits_ = false;
  std::vector<std::uint8_t> row_;
};

}  // namespace

void carry_variables(const Program& before, const Memory& old_memory, const Program& after, Memory& memory) {
  if (before.variables && after.variables) VariableCarrier(before, old_memory, after, memory).carry();
}

}  // namespace hashigo
