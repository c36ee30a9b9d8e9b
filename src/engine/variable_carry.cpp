#include "engine/variable_carry.hpp"

#include <algorithm>

#include "engine/pointer_follower.hpp"
#include "engine/value_carry.hpp"

namespace hashigo {
namespace {

bool is_pointer(const Part& part) { return part.type->kind == DataType::Kind::pointer; }

/// Whether devices that held the one hold the other just as well.
bool is_laid_alike(const Part& before, const Part& after) {
  const DataType& was = before.type->innermost();
  const DataType& is = after.type->innermost();
  return Encoding::of(was) == Encoding::of(is) && before.type->bounds.first == after.type->bounds.first;
}

bool has_stayed(const Part& before, const Part& after) {
  return before.is_placed && after.is_placed && before.offset == after.offset && before.bit == after.bit;
}

class VariableCarrier {
 public:
  VariableCarrier(const Program& before, const Memory& old_memory, const Program& after, Memory& memory)
      : before_(before), old_memory_(old_memory), after_(after), memory_(memory) {}

  void carry() {
    for (const Pass pass : {Pass::survey, Pass::bits, Pass::rest}) {
      pass_ = pass;
      walk({&before_.variables->globals}, {&after_.variables->globals});
    }
  }

 private:
  /// BOOLs go before the rest, since one in a union holds less than the byte that it lies on.
  enum class Pass : std::uint8_t { survey, bits, rest };
  /// What a variable that lies on devices does to them.
  enum class Arrival : std::uint8_t { leaves_them, writes_unless_zero, writes };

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

  static std::uint8_t bits_of(const Part& part) {
    return static_cast<std::uint8_t>(part.bit < 0 ? 0xFFU : 1U << (part.bit % 8));
  }

  void note_vacated(const Part& before, const Part& after) {
    if (!before.is_placed || has_stayed(before, after)) return;
    for (Offset at = before.offset; at < before.offset + before.type->size && at < vacated_.size(); ++at)
      vacated_[at] |= bits_of(before);
  }

  bool lies_on_vacated(const Part& after) const {
    for (Offset at = after.offset; at < after.offset + after.type->size && at < vacated_.size(); ++at) {
      if ((vacated_[at] & bits_of(after)) != 0) return true;
    }
    return false;
  }

  /// A retained variable keeps its value by its name, as it does through a state file. Any other leaves the
  /// devices as they are, unless it is new at its place in %Q or %M.
  Arrival arrival_of(const Part& before, const Part& after) const {
    const Model& model = *after_.model;
    if (!after.is_retained && (!model.has_images() || model.input_image.bytes.contains(after.offset)))
      return Arrival::leaves_them;
    if (has_stayed(before, after)) {
      const bool is_pointer_still =
          before.type->holds(DataType::Kind::pointer) && after.type->holds(DataType::Kind::pointer);
      return is_pointer_still || (after.is_retained && !is_laid_alike(before, after)) ? Arrival::writes
                                                                                      : Arrival::leaves_them;
    }
    if (before.is_placed || (before.type != nullptr && after.is_retained) || lies_on_vacated(after))
      return Arrival::writes;
    return model.has_images() ? Arrival::writes_unless_zero : Arrival::leaves_them;
  }

  /// A simple value, or an array of them.
  void carry_row(const Part& before, const Part& after) {
    if (pass_ == Pass::survey) return note_vacated(before, after);
    if ((after.type->innermost().storage == Type::bit) != (pass_ == Pass::bits)) return;
    const Arrival arrival = after.is_placed ? arrival_of(before, after) : Arrival::writes;
    if (arrival == Arrival::leaves_them || (!after.is_placed && before.type == nullptr)) return;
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

    const auto is_zero = [](std::uint8_t byte) { return byte == 0; };
    if (arrival == Arrival::writes_unless_zero && std::ranges::all_of(row_, is_zero)) return;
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
  Pass pass_ = Pass::survey;
  /// By offset, the bits of devices that a variable has moved away from.
  std::vector<std::uint8_t> vacated_ = std::vector<std::uint8_t>(before_.model->memory.size());
  std::vector<std::uint8_t> row_;
};

}  // namespace

void carry_variables(const Program& before, const Memory& old_memory, const Program& after, Memory& memory) {
  if (before.variables && after.variables) VariableCarrier(before, old_memory, after, memory).carry();
}

}  // namespace hashigo
