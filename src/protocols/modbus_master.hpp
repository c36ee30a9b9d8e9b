// A Modbus master's side of one exchange, for any transport.
#pragma once

#include "devices/memory.hpp"
#include "protocols/modbus_request.hpp"

namespace hashigo::modbus {

/// `count` bits or registers, between a slave's `address` and the master's own memory.
struct Transfer {
  int function = 0;
  int address = 0;
  int count = 0;
  Offset local = nowhere;
  /// For bits that are packed eight to a byte, the first of them, counted from `local`.
  std::optional<Offset> first_bit{};

  /// What it takes of the master's memory.
  Extent extent() const;
  bool reads() const {
    return function <= function::read_input_registers || function == function::write_and_read_registers;
  }
  bool is_on_bits() const { return on_bits(function); }

  /// The protocol data unit, with what is to be written.
  Bytes request(const Memory& memory) const;
  /// The same for function 23, in which it writes and the other reads. The other then takes the reply.
  Bytes request_with(const Transfer& read, const Memory& memory) const;
  /// 0 if the reply is good, and then what was read is stored. Otherwise the slave's exception code, or the
  /// one that a slave would give for such a mistake.
  std::uint8_t take_reply(Memory& memory, ByteView sent, ByteView reply) const;

  bool operator==(const Transfer&) const = default;
};

}  // namespace hashigo::modbus
