#include "devices/modbus_map.hpp"

#include <algorithm>

namespace hashigo {
namespace {

bool covers(const AddressBlock& block, Offset offset) {
  return offset >= block.offset_of(0) && offset < block.offset_of(block.count);
}

std::uint16_t setting_at(const Memory& memory, Offset word) {
  return word == nowhere ? std::uint16_t{0} : memory.get<std::uint16_t>(word);
}

std::optional<int> address_in(const AddressTable& table, const Address& device) {
  for (const AddressBlock& block : table) {
    // By place in memory, so that an index register is found at the data register that holds it.
    if (!covers(block, device.offset())) continue;
    const int bit = static_cast<int>(device.offset() - block.offset_of(0)) * (block.holds_bits() ? 1 : 8);
    if (bit % block.stride == 0) return block.addresses.first + bit / block.stride;
  }
  return std::nullopt;
}

}  // namespace

std::optional<int> ModbusMap::address_of(const Address& device) const {
  return address_in(table_for(device), device);
}

std::optional<int> ModbusMap::register_of(const Address& first_bit) const {
  return address_in(words, first_bit);
}

std::optional<ModbusPlace> ModbusMap::place_in_image(Offset byte, int bit, Type type) const {
  const Offset at = byte + static_cast<Offset>(std::max(bit, 0) / 8);
  const int within = std::max(bit, 0) % 8;
  const bool is_small = bit >= 0 || (size_of(type) == 1 && !is_text(type));
  for (const AddressBlock& block : bits) {
    const bool suits = block.splits_bytes() ? bit >= 0 || type == Type::bit : bit < 0 && is_small;
    if (!suits || !covers(block, at)) continue;
    const int index = 8 * static_cast<int>(at - block.offset_of(0)) + within;
    return ModbusPlace{true, block.addresses.first + index / block.stride};
  }
  for (const AddressBlock& block : words) {
    if (!covers(block, at)) continue;
    const int index = 8 * static_cast<int>(at - block.offset_of(0)) + within;
    return ModbusPlace{false, block.addresses.first + index / 16,
                       is_small || index % 16 != 0 ? std::optional(index % 16) : std::nullopt};
  }
  return std::nullopt;
}

Duration ModbusRules::reply_delay_in(const Memory& memory) const {
  return std::chrono::milliseconds{setting_at(memory, reply_delay)};
}

Duration ModbusRules::idle_limit_in(const Memory& memory) const {
  const std::chrono::seconds given{setting_at(memory, keep_time)};
  return given.count() == 0 ? idle_limit : Duration{given};
}

}  // namespace hashigo
