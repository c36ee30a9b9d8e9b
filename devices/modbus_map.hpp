// Which device stands at each Modbus address, and what a controller's Modbus slave accepts.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "devices/device_run.hpp"
#include "text/quantity.hpp"

namespace hashigo {

/// Where a client finds a value.
struct ModbusPlace {
  bool is_coil = false;
  int address = 0;
  /// For what is less than its register, the first of its bits there.
  std::optional<int> bit{};
};

struct ModbusMap {
  /// Of the one that a project gives.
  static constexpr std::string_view project_name = "the project's map";

  std::string name;
  AddressTable bits;
  AddressTable words;

  const AddressTable& table_for(const Address& device) const {
    return device.type() == Type::bit ? bits : words;
  }
  std::optional<int> address_of(const Address& device) const;
  /// Of the register that holds sixteen bit devices from that one on.
  std::optional<int> register_of(const Address& first_bit) const;
  /// Of a value in %I, %Q or %M. `bit` is negative unless it is just that bit of the bytes from there on.
  std::optional<ModbusPlace> place_in_image(Offset byte, int bit, Type type) const;
};

/// The defaults are those of the Modbus specification.
struct ModbusRules {
  static constexpr int protocol_max_bits = 2000;
  static constexpr int protocol_max_words = 125;

  int max_bits = protocol_max_bits;
  int max_words = protocol_max_words;
  std::vector<int> functions{1, 2, 3, 4, 5, 6, 15, 16};
  /// Empty if they are the same.
  std::vector<int> tcp_functions;
  /// Those that the hardware has and the emulator lacks.
  std::vector<int> missing_functions;
  /// The exception code for a quantity of 0 or over the limit.
  std::uint8_t quantity_exception = 3;
  /// The exception code for a request that starts in a block and runs past its end.
  std::uint8_t overrun_exception = 2;
  /// Function 5 takes every value but 0 as "on", not just FF00.
  bool any_value_sets_coil = false;
  /// A 32-bit counter has one for each of its words, or one in all.
  int counter_addresses = 1;
  /// %I cannot be written, nor read as coils.
  bool guards_inputs = false;
  /// On a serial line, the exception code for a wrong checksum or length; 0 for the specification's ways.
  std::uint8_t frame_exception = 0;
  /// The only unit id that it serves over TCP.
  std::optional<int> unit;
  /// After so long without a request it drops a TCP client; zero for never.
  Duration idle_limit{};
  /// For whoever opens a port.
  std::string note;

  /// Where a model with % addresses keeps what its program has set: two words, for the ms by which a serial
  /// reply waits and the seconds that replace `idle_limit`, and a bit that is on once blocks have set up
  /// ports.
  Offset reply_delay = nowhere;
  Offset keep_time = nowhere;
  Offset has_settings = nowhere;

  Duration reply_delay_in(const Memory& memory) const;
  Duration idle_limit_in(const Memory& memory) const;
};

}  // namespace hashigo
