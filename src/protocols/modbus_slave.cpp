#include "protocols/modbus_slave.hpp"

#include <algorithm>
#include <array>

#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo::modbus {
namespace {

constexpr std::array emulated_functions{1, 2, 3, 4, 5, 6, 15, 16, 22, 23};
constexpr int references_in_table = 10000;

const char* unit_of(const Request& request) { return request.on_bits ? "bit" : "register"; }

std::string describe_address(int address) { return fmt::format("{0} (0x{0:04X})", address); }

std::string describe_span(const Request& request, const Span& span) {
  return fmt::format("function {}, {} at {}", request.function, counted(span.quantity, unit_of(request)),
                     describe_address(span.address));
}

/// For an address such as 40100, which is a five-digit reference. Some clients send a reference as it is
/// typed, and those that count from 1, as mbpoll does, send it less 1. Empty if it is like none.
std::string hint_for_reference(const AddressTable& table, const Request& request, int address) {
  const int prefix = address / references_in_table;
  if (request.on_bits ? prefix != 1 : prefix != 3 && prefix != 4) return "";
  std::vector<std::string> readings;
  for (const int reference : {address, address + 1}) {
    const int meant = reference - prefix * references_in_table - 1;
    const AddressBlock* block =
        meant >= 0 && meant < references_in_table - 1 ? block_at(table, meant) : nullptr;
    if (block == nullptr) continue;
    readings.push_back(fmt::format("if the HMI means reference {}, it must send {}, which is {}{}", reference,
                                   meant, block->name_at(meant),
                                   reference > address ? fmt::format(" (in mbpoll, -r {})", meant + 1) : ""));
  }
  return readings.empty() ? "" : "it looks like a reference, not an address: " + joined(readings, "; ");
}

/// Wrong offsets are the commonest mistake in an HMI, so say what it probably meant.
std::string hint_for_address(const ModbusMap& map, const Request& request, int address) {
  const AddressTable& table = request.on_bits ? map.bits : map.words;
  if (std::string hint = hint_for_reference(table, request, address); !hint.empty()) return hint;
  const AddressBlock* closest = nullptr;
  const auto edge = [&](const AddressBlock& block) {
    return std::clamp(address, block.addresses.first, block.addresses.last);
  };
  for (const AddressBlock& block : table) {
    if (closest == nullptr || std::abs(edge(block) - address) < std::abs(edge(*closest) - address))
      closest = &block;
  }
  if (closest == nullptr) return fmt::format("this map has no {}s", unit_of(request));
  std::string hint = fmt::format("the nearest is {} at {}", closest->name_at(edge(*closest)),
                                 describe_address(edge(*closest)));
  if (std::abs(edge(*closest) - address) == 1)
    return hint + ", so check whether the HMI counts from 0 or from 1";
  if (!request.on_bits && address / references_in_table == 4)
    hint.insert(0, "it looks like a reference, not an address, but no device has that reference either; ");
  if (const AddressBlock* other = block_at(request.on_bits ? map.words : map.bits, address)) {
    hint += fmt::format("; {} has that address, but as a {}", other->name_at(address),
                        request.on_bits ? "register" : "bit");
  }
  return hint + "; 'hashigo map' lists them all";
}

Bytes exception_reply(int asked, unsigned code) {
  return {static_cast<std::uint8_t>(asked | exception_flag), static_cast<std::uint8_t>(code)};
}

Values values_written(const Request& request) {
  const ByteView data = request.data;
  if (request.function == function::write_coil) return {word_at(data, 0) != 0};
  Values values(static_cast<std::size_t>(request.write->quantity));
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = request.on_bits ? bit_at(data, i) : word_at(data, 2 * i);
  return values;
}

/// A byte count, and the values.
void append_read(Bytes& reply, const Values& values, bool is_bits) {
  reply.push_back(static_cast<std::uint8_t>(data_size(static_cast<int>(values.size()), is_bits)));
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!is_bits) {
      append_word(reply, values[i]);
      continue;
    }
    if (i % 8 == 0) reply.push_back(0);
    reply.back() |= static_cast<std::uint8_t>((values[i] != 0 ? 1U : 0U) << (i % 8));
  }
}

}  // namespace

Answer refused(int code, const Refusal& refusal) {
  return {.reply = exception_reply(code, refusal.code()),
          .is_refusal = true,
          .account = fmt::format("refused with exception {:02X}: {}", refusal.code(), refusal.what())};
}

Slave::Slave(const Model& model, const ModbusMap& map, bool lift_limits)
    : model_(model), map_(map), rules_(model.modbus) {
  if (!lift_limits) return;
  rules_.max_bits = ModbusRules::protocol_max_bits;
  rules_.max_words = ModbusRules::protocol_max_words;
  rules_.functions.assign(emulated_functions.begin(), emulated_functions.end());
  rules_.tcp_functions.clear();
  rules_.guards_inputs = false;
  rules_.unit.reset();
}

void Slave::suit_tcp() {
  if (!rules_.tcp_functions.empty()) rules_.functions = rules_.tcp_functions;
  rules_.frame_exception = 0;
}

Answer Slave::serve(Memory& memory, ByteView pdu, Manner manner) const {
  try {
    const Request request = accept(pdu);
    Order order = order_of(request);
    if (request.function == function::mask_register) {
      auto& [points, masked] = order.writes.front();
      const unsigned kept = word_at(request.data, 0);
      masked = {
          static_cast<std::uint16_t>((points.read(memory)[0] & kept) | (word_at(request.data, 2) & ~kept))};
    }

    Answer answer;
    const Values values = order.carry_out(model_, memory, manner, illegal_function, answer);
    if (request.write) answer.failure = exception_reply(pdu.front(), device_failure);
    if (request.read) {
      answer.reply = {pdu.front()};
      append_read(answer.reply, values, request.on_bits);
    } else {
      append(answer.reply, pdu.first(request.function == function::mask_register ? 7 : 5));
    }
    return answer;
  } catch (const Refusal& refusal) {
    return refused(pdu.front(), refusal);
  }
}

Extent Slave::bits_written(ByteView pdu) const {
  if (pdu.front() < function::write_coil) return {};
  return bits_written_by([&] { return order_of(accept(pdu)); });
}

/// Checks in the specification's order: the function, then quantities and values. Addresses come last.
Request Slave::accept(ByteView pdu) const {
  const int code = pdu.front();
  if (std::find(rules_.functions.begin(), rules_.functions.end(), code) == rules_.functions.end()) {
    const std::vector<int>& missing = rules_.missing_functions;
    if (std::find(missing.begin(), missing.end(), code) != missing.end())
      throw Refusal(illegal_function, "function {} of {} is not emulated", code, model_.name);
    if (std::ranges::count(model_.modbus.functions, code) > 0) {
      throw Refusal(illegal_function, "{} has function {} only on a serial line{}; {}", model_.name, code,
                    code == function::read_coils ? ", so read bits with function 2" : "", lift_hint);
    }
    const bool emulated =
        std::find(emulated_functions.begin(), emulated_functions.end(), code) != emulated_functions.end();
    throw Refusal(illegal_function, "{} has no function {}: {}", model_.name, code,
                  emulated ? lift_hint : "use 1 to 6, 15 or 16");
  }
  const auto request = decode_request(pdu);
  if (!request)
    throw Refusal(rules_.frame_exception != 0 ? rules_.frame_exception : illegal_value,
                  "a request for function {} cannot be {} long", code, counted(std::ssize(pdu), "byte"));
  if (request->read) check_quantity(*request, *request->read);
  if (!request->write) return *request;

  check_quantity(*request, *request->write);
  if (!request->data_fits) {
    throw Refusal(illegal_value, "{}: the byte count or the data does not fit that quantity",
                  describe_span(*request, *request->write));
  }
  if (code == function::write_coil && !rules_.any_value_sets_coil) {
    const std::uint16_t value = word_at(request->data, 0);
    if (value != 0 && value != coil_on) {
      throw Refusal(illegal_value, "{}: the value must be 0xFF00 or 0x0000, not 0x{:04X}",
                    describe_span(*request, *request->write), value);
    }
  }
  return *request;
}

void Slave::check_quantity(const Request& request, const Span& span) const {
  const int limit = std::min(span.protocol_limit, request.on_bits ? rules_.max_bits : rules_.max_words);
  if (span.quantity >= 1 && span.quantity <= limit) return;
  const bool liftable = span.quantity > limit && span.quantity <= span.protocol_limit;
  throw Refusal(rules_.quantity_exception, "{}: {} takes 1 to {} in a request{}",
                describe_span(request, span), model_.name, counted(limit, unit_of(request)),
                liftable ? fmt::format(", so set that limit in the HMI; {}", lift_hint) : "");
}

Points Slave::locate(const Request& request, const Span& span) const {
  const AddressBlock* block = block_at(request.on_bits ? map_.bits : map_.words, span.address);
  if (block == nullptr) {
    throw Refusal(illegal_address, "{}: no device has that address; {}", describe_span(request, span),
                  hint_for_address(map_, request, span.address));
  }
  const int each = block->stride == 32 ? 2 : 1;
  if (span.quantity % each != 0) {
    throw Refusal(illegal_value, "{}: {} has 32 bits, so ask for two registers for each counter",
                  describe_span(request, span), block->name_at(span.address));
  }
  if (!block->addresses.contains(span.address + span.quantity / each - 1)) {
    throw Refusal(rules_.overrun_exception, "{}: it starts at {} and runs past {}, the end of that range",
                  describe_span(request, span), block->name_at(span.address),
                  block->name_at(block->addresses.last));
  }
  return Points::at(*block, span.address, request.on_bits ? block->stride : 16, span.quantity);
}

void Slave::guard_inputs(const Request& request, const Span& span, const Points& points) const {
  if (!rules_.guards_inputs || !model_.input_image.bytes.contains(points.run.start.offset())) return;
  throw Refusal(illegal_address, "{}: {} lets {} only be read, with function {}; {}",
                describe_span(request, span), model_.name, points.names(), request.on_bits ? 2 : 3,
                lift_hint);
}

Order Slave::order_of(const Request& request) const {
  Order order;
  if (request.read) order.reads = {locate(request, *request.read)};
  if (request.write) order.writes = {{locate(request, *request.write), values_written(request)}};
  if (request.function == function::read_coils) guard_inputs(request, *request.read, order.reads.front());
  if (request.write) guard_inputs(request, *request.write, order.writes.front().points);
  return order;
}

}  // namespace hashigo::modbus
