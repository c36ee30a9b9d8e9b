#include "protocols/modbus_master.hpp"

#include <algorithm>

namespace hashigo::modbus {
namespace {

bool local_bit(const Transfer& transfer, const Memory& memory, Offset index) {
  if (!transfer.first_bit) return *memory.at(transfer.local + index) != 0;
  return bit_at({memory.at(transfer.local), transfer.extent().size}, *transfer.first_bit + index);
}

/// A byte count, then the bits or registers.
void append_written(Bytes& pdu, const Transfer& transfer, const Memory& memory) {
  if (!transfer.is_on_bits()) return append_values(pdu, memory, transfer.local, transfer.count, false);
  Bytes bits(static_cast<std::size_t>(data_size(transfer.count, true)));
  for (Offset i = 0; i < static_cast<Offset>(transfer.count); ++i)
    put_bit(bits.data(), i, local_bit(transfer, memory, i));
  pdu.push_back(static_cast<std::uint8_t>(bits.size()));
  append(pdu, bits);
}

}  // namespace

Extent Transfer::extent() const {
  const auto points = static_cast<Offset>(count);
  return {local, !is_on_bits() ? 2 * points : first_bit ? (*first_bit + points + 7) / 8 : points};
}

Bytes Transfer::request(const Memory& memory) const {
  Bytes pdu{static_cast<std::uint8_t>(function)};
  append_word(pdu, static_cast<unsigned>(address));
  if (function == function::write_coil) {
    append_word(pdu, local_bit(*this, memory, 0) ? coil_on : 0);
  } else if (function == function::write_register) {
    append_word(pdu, memory.get<std::uint16_t>(local));
  } else {
    append_word(pdu, static_cast<unsigned>(count));
    if (!reads()) append_written(pdu, *this, memory);
  }
  return pdu;
}

Bytes Transfer::request_with(const Transfer& read, const Memory& memory) const {
  Bytes pdu{function::write_and_read_registers};
  for (const int word : {read.address, read.count, address, count})
    append_word(pdu, static_cast<unsigned>(word));
  append_written(pdu, *this, memory);
  return pdu;
}

std::uint8_t Transfer::take_reply(Memory& memory, ByteView sent, ByteView reply) const {
  if (reply.size() == 2 && reply[0] == (function | exception_flag) && reply[1] != 0) return reply[1];
  if (reply[0] != function) return illegal_function;
  if (!reads())
    return std::equal(reply.begin(), reply.end(), sent.begin(), sent.begin() + 5) ? 0 : illegal_value;

  const int size = data_size(count, is_on_bits());
  if (std::ssize(reply) != 2 + size || reply[1] != size) return illegal_value;
  const ByteView data = reply.subspan(2);
  for (Offset i = 0; i < static_cast<Offset>(count); ++i) {
    if (!is_on_bits()) {
      memory.set(local + 2 * i, word_at(data, 2 * std::size_t{i}));
    } else if (first_bit) {
      put_bit(memory.at(local), *first_bit + i, bit_at(data, i));
    } else {
      memory.set(local + i, bit_at(data, i));
    }
  }
  return 0;
}

}  // namespace hashigo::modbus
