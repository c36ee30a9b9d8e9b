// A Modbus request's protocol data unit, decoded. The same for every transport.
#pragma once

#include <optional>

#include "devices/memory.hpp"
#include "protocols/bytes.hpp"

namespace hashigo::modbus {

namespace function {
inline constexpr int read_coils = 1;
inline constexpr int read_inputs = 2;
inline constexpr int read_registers = 3;
inline constexpr int read_input_registers = 4;
inline constexpr int write_coil = 5;
inline constexpr int write_register = 6;
inline constexpr int write_coils = 15;
inline constexpr int write_registers = 16;
inline constexpr int mask_register = 22;
inline constexpr int write_and_read_registers = 23;
}  // namespace function

inline constexpr std::uint8_t illegal_function = 1;
inline constexpr std::uint8_t illegal_address = 2;
inline constexpr std::uint8_t illegal_value = 3;
inline constexpr std::uint8_t device_failure = 4;
inline constexpr std::uint8_t exception_flag = 0x80;
inline constexpr std::uint16_t coil_on = 0xFF00;
inline constexpr int most_registers_written_with_read = 121;

bool on_bits(int code);
/// The most bits or registers that the specification lets a function read, or else write.
int most_in(int code);
inline int data_size(int quantity, bool is_bits) { return is_bits ? (quantity + 7) / 8 : 2 * quantity; }

/// High byte first, as everywhere in Modbus.
inline std::uint16_t word_at(ByteView bytes, std::size_t position) {
  return static_cast<std::uint16_t>(bytes[position] << 8U | bytes[position + 1]);
}

inline void append_word(Bytes& bytes, unsigned word) {
  bytes.push_back(static_cast<std::uint8_t>(word >> 8U));
  bytes.push_back(static_cast<std::uint8_t>(word));
}

/// A byte count, then `quantity` bits or registers from memory.
void append_values(Bytes& bytes, const Memory& memory, Offset first, int quantity, bool is_bits);

/// A run of bits or registers that a request names.
struct Span {
  int address = 0;
  int quantity = 0;
  /// The most that the specification allows for this function.
  int protocol_limit = 0;
};

struct Request {
  int function = 0;
  bool on_bits = false;
  std::optional<Span> read;
  std::optional<Span> write;
  /// What is to be written, as it stands in the request.
  ByteView data;
  /// False if the byte count does not fit the quantity, or the data.
  bool data_fits = true;
};

/// Nothing if the unit's length cannot be right for its function, which must be one of those above.
std::optional<Request> decode_request(ByteView pdu);

}  // namespace hashigo::modbus
