// A controller's Modbus slave: a request's bytes in, the reply's bytes out.
#pragma once

#include <string>

#include "protocols/modbus_request.hpp"
#include "protocols/order.hpp"

namespace hashigo::modbus {

class Slave {
 public:
  /// With `lift_limits` it takes all that the specification allows, whatever the controller would.
  Slave(const Model& model, const ModbusMap& map, bool lift_limits);

  /// From now on it has the rules of Modbus TCP, not those of a serial line.
  void suit_tcp();
  const ModbusRules& rules() const { return rules_; }
  const Model& model() const { return model_; }

  /// As on Server, but for protocol data units, which must not be empty.
  Answer serve(Memory& memory, ByteView pdu, Manner manner) const;
  Extent bits_written(ByteView pdu) const;

 private:
  Request accept(ByteView pdu) const;
  void check_quantity(const Request& request, const Span& span) const;
  Points locate(const Request& request, const Span& span) const;
  /// Throws Refusal if they lie in %I, and the model keeps that from writes and from function 1.
  void guard_inputs(const Request& request, const Span& span, const Points& points) const;
  Order order_of(const Request& request) const;

  const Model& model_;
  const ModbusMap& map_;
  ModbusRules rules_;
};

inline constexpr const char* lift_hint = "--no-modbus-limits allows it, though the hardware would not";

/// The exception reply to a request for that function, with its line for the log.
Answer refused(int code, const Refusal& refusal);

/// The same answer, with each protocol data unit put in its frame.
template <class Frame>
Answer framed(Answer answer, Frame frame) {
  answer.reply = frame(answer.reply);
  if (!answer.failure.empty()) answer.failure = frame(answer.failure);
  return answer;
}

}  // namespace hashigo::modbus
