// Values that stay as a user has forced them, whatever the program or a client writes.
#pragma once

#include <vector>

#include "devices/value.hpp"
#include "language/program.hpp"

namespace hashigo {

struct Force {
  ValueRef target;
  Number value;
};

class Forces {
 public:
  const std::vector<Force>& list() const { return list_; }
  /// It takes the place of one of the same name. Throws Problem if there are too many.
  void add(Force force);
  void remove(std::string_view name);
  /// For a change of program, which moves variables. Those that have gone are released.
  void bind(const Program& before, const Program& after);

  /// An input is forced behind its terminal, which keeps its own state.
  void hold(Memory& memory) const {
    for (const Byte& byte : bytes_) {
      std::uint8_t& place = *memory.at(byte.offset);
      place = static_cast<std::uint8_t>((place & ~byte.mask) | byte.value);
    }
  }

  bool operator==(const Forces& other) const { return bytes_ == other.bytes_; }

 private:
  struct Byte {
    Offset offset = 0;
    std::uint8_t mask = 0xFF;
    std::uint8_t value = 0;

    bool operator==(const Byte&) const = default;
  };

  void lay_out();

  std::vector<Force> list_;
  std::vector<Byte> bytes_;
};

}  // namespace hashigo
