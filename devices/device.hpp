// A kind of device, such as X or D: how it is numbered and where it lies in memory.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "devices/memory.hpp"

namespace hashigo {

enum class DeviceKind : std::uint8_t {
  input,
  output,
  relay,
  step,
  timer,
  counter,
  data,
  index,
  /// The current value of a timer or counter, TN or CN. Programs reach it as T or C.
  current_value,
  /// The state of a timer's or counter's coil, TC or CC. Only the outside sees it.
  coil_image,
  /// Words that lie outside the CPU, in a special unit or a board, so that nothing clears them.
  buffer,
};

/// Numbers from `first` to `last`, both included.
struct Range {
  int first = 0;
  int last = -1;

  int count() const { return last - first + 1; }
  bool contains(int number) const { return number >= first && number <= last; }
};

bool any_contains(const std::vector<Range>& ranges, int number);

/// A run of device numbers that are stored alike. No operand or index crosses from one area to the next.
struct Area {
  enum class Use : std::uint8_t {
    general,
    special,
    /// Has Modbus addresses, but no program may use it.
    spare,
  };

  Range numbers;
  Type type = Type::bit;
  Use use = Use::general;
  Offset offset = 0;
};

struct Device {
  std::string name;
  DeviceKind kind = DeviceKind::relay;
  int radix = 10;
  /// In the order of their numbers.
  std::vector<Area> areas;
  std::vector<Range> latched;

  /// Its numbers are a byte and a bit, as in %IX1.7.
  bool is_dotted() const { return radix == 8 && name.starts_with('%'); }
  const Area* area_of(int number) const;
  /// The number that `digits` spell in this device's radix, whether or not it exists. Throws Problem.
  int number_from(std::string_view digits) const;
  /// "X17".
  std::string name_of(int number) const;
  /// "%MX1.7" for 15, on any of the views of %M.
  std::string name_of_bit(int bit) const;
  /// "X0-X357".
  std::string name_of(Range range) const;
  /// The numbers that a program may use, with neighbouring areas joined.
  std::vector<Range> ranges() const;
};

/// "U0\G10" is "U0\G" and "10". Either may be empty.
std::pair<std::string_view, std::string_view> split_device(std::string_view text);

/// 15 for "1.7". Throws Problem, in which `letters` stand before the digits.
int bit_number(std::string_view letters, std::string_view digits);

/// One device, such as D100.
struct Address {
  const Device* device = nullptr;
  const Area* area = nullptr;
  int number = 0;

  Type type() const { return area->type; }
  Offset offset() const {
    return area->offset + static_cast<Offset>(number - area->numbers.first) * size_of(type());
  }
  std::string name() const { return device->name_of(number); }
  bool is_latched() const { return any_contains(device->latched, number); }
  /// How many devices there are from this one to the end of its area.
  int room() const { return area->numbers.last - number + 1; }
  /// Throws Problem unless `count` devices fit from here on; `what` names whatever needs them.
  void require_room(int count, std::string_view what) const;
};

}  // namespace hashigo
