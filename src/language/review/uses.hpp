// Which devices each statement reads and writes, as the instructions' declarations say.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "language/program.hpp"

namespace hashigo::review {

/// What a use can do to the state of a bit, or to all the bits of a word.
enum class Effect : std::uint8_t {
  /// It reads, or it writes only the value of a timer or counter.
  none,
  /// It writes whenever it is reached, powered or not.
  coil,
  turns_on,
  turns_off,
  any,
};

struct Use {
  /// A timer or counter is known by its contact, whichever part of it is used.
  Address first;
  int count = 1;
  Access access = Access::read;
  Effect effect = Effect::none;
  /// Of each value in it: a bit for a contact, and a word for a group of bits or a timer's value.
  Type type = Type::bit;
  /// If it is just one bit of a word, which.
  int bit = -1;
  /// These are the devices that an index, a pointer or a length in a register can reach.
  bool is_uncertain = false;
  /// No operand names it, as none names the step that a transfer leaves.
  bool is_implied = false;
  /// Another operand says how many values it has.
  bool is_table = false;
  /// Null for what a project does, such as a master's table.
  const Statement* statement = nullptr;
  Location location{};
  /// A use of %I, %Q or %M goes by its words. These are the bytes that it has of them, if they are known.
  Extent bytes{};

  Extent extent() const { return {first.offset(), static_cast<Offset>(count) * size_of(first.type())}; }
  Range numbers() const { return {first.number, first.number + count - 1}; }
  bool writes() const { return access != Access::read; }
  bool is_one_bit() const { return type == Type::bit && count == 1 && !is_uncertain; }
  bool can_turn_on() const { return effect != Effect::none && effect != Effect::turns_off; }
  bool can_turn_off() const { return effect != Effect::none && effect != Effect::turns_on; }
  bool is_in_image() const { return first.device->name.starts_with('%'); }
  /// Counted from the start of %I, %Q or %M.
  Range bits_of_image() const;
  /// "D0-D1", or "D0.3".
  std::string name() const;
};

/// In the order of the statements. They point into the program. `start` is its memory before the first scan,
/// if a project has set values there.
std::vector<Use> uses_of(const Program& program, const Memory* start = nullptr);

/// Of the devices that lie in `extent`, up to the end of the first one's range; nothing if it starts on none.
std::optional<Use> use_at(const Model& model, Extent extent, Access access);

/// The input or output whose bit of %I or %Q this is, if it has one.
std::optional<Address> terminal_of(const Model& model, const Use& use);

/// T5 for TN5 or TC5; any other device is itself.
Address whole_device(const Model& model, const Address& address);

}  // namespace hashigo::review
