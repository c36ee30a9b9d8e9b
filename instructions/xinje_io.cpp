// The Xinje's blocks for its high-speed counters and for pulse-width modulation.

#include <cmath>

#include "instructions/block.hpp"
#include "instructions/hardware.hpp"
#include "instructions/xinje_errors.hpp"

namespace hashigo::blocks {
namespace {

struct HsioBlock {
  Bool enable = 0;
  Bool busy = 0;
  Bool error = 0;
  std::int16_t code = 0;

  /// True if it is to work.
  bool show(HsioError mistake) {
    code = enable != 0 ? mistake : hsio_ok;
    error = code != hsio_ok ? 1 : 0;
    busy = enable != 0 && error == 0 ? 1 : 0;
    return busy != 0;
  }
};

struct PulseCounter : HsioBlock {
  Offset counter = nowhere;
  std::int16_t edges = 0;
  Bool counts_down = 0;
  std::int32_t value = 0;
  std::uint32_t frequency = 0;
  std::uint32_t turns = 0;
};

void count_pulses(Context context, PulseCounter& pins) {
  const auto [spec, state] = context.cpu.hardware->counter_axis(pins.counter);
  const bool was_busy = pins.busy != 0;
  const bool runs = pins.show(state == nullptr                   ? hsio_port
                              : pins.edges < 0 || pins.edges > 2 ? hsio_parameter
                                                                 : hsio_ok);
  if (state == nullptr) return;
  if (runs || was_busy)
    state->counting = {runs ? 1U : 0U, pins.edges != 1, pins.edges != 0, pins.counts_down != 0};
  const double counts = runs ? std::abs(state->speed_at(context.cpu.now)) : 0;
  const double hertz = counts / (spec->mode == CounterAxisSpec::Mode::single && pins.edges == 2 ? 2 : 1);
  pins.value = static_cast<std::int32_t>(state->count);
  pins.frequency = static_cast<std::uint32_t>(std::min(std::round(hertz), 4e9));
  pins.turns = static_cast<std::uint32_t>(std::min(std::round(60 * hertz / spec->pulses_per_turn), 4e9));
}

struct Modulator : HsioBlock {
  std::int16_t port = 0;
  /// The one that it has started, while it is busy.
  std::int16_t own_port = 0;
  std::uint16_t duty = 0;
  std::uint32_t decihertz = 0;
  float microseconds = 0;
};

void modulate_width(Context context, Modulator& pins) {
  Hardware& hardware = *context.cpu.hardware;
  const HardwareSpec& spec = context.cpu.model.hardware;
  const auto exists = [&](int port) { return port >= 0 && port < std::ssize(spec.pulse_outputs); };
  const PulseOrder order{.port = pins.port,
                         .goal = PulseOrder::Goal::modulation,
                         .speed = pins.decihertz / 10.0,
                         .duty = pins.duty / 65535.0};
  const bool has_port = pins.busy != 0 && exists(pins.own_port);
  const bool keeps_port = has_port && pins.own_port == pins.port;
  const bool runs = pins.show(
      !exists(pins.port) || (!keeps_port && hardware.is_sending(pins.port))           ? hsio_port
      : pins.duty == 0 || order.speed == 0 || order.speed > spec.pulse_limits.highest ? hsio_parameter
                                                                                      : hsio_ok);
  if (has_port && !(runs && keeps_port)) hardware.release_pulses(pins.own_port);
  pins.microseconds = runs ? static_cast<float>(1e6 / order.speed) : 0;
  if (!runs) return;
  pins.own_port = pins.port;
  if (keeps_port && hardware.is_sending(pins.port)) return hardware.steer_pulses(order);
  hardware.start_pulses(order);
}

}  // namespace

void xinje_io(Library& library) {
  const DataType& errors = hsio_error_type();
  library.share(errors);
  const auto error = out("xError", "BOOL", &HsioBlock::error);
  const auto code = out("eErrorID", errors, &HsioBlock::code);
  const auto enable = in("xEnable", "BOOL", &HsioBlock::enable);
  library.aliases.emplace_back("XJ_COUNTER_REF", &axis_ref_type());
  library.blocks = {
      block<PulseCounter, count_pulses>(
          "XJ_Counter_Enable", "Counts an encoder axis of the project, and measures its frequency",
          {pin(Section::in_out, "Counter", axis_ref_type(), &PulseCounter::counter), enable,
           in("eMode", library.add(enumeration("HSC_EDGE_MODE", "PosEdge NegEdge BothEdge")),
              &PulseCounter::edges),
           in("xDirection", "BOOL", &PulseCounter::counts_down), out("diValue", "DINT", &PulseCounter::value),
           out("udiFrequency", "UDINT", &PulseCounter::frequency),
           out("udiRPM", "UDINT", &PulseCounter::turns), out("xBusy", "BOOL", &HsioBlock::busy), error,
           code}),
      block<Modulator, modulate_width>(
          "XJ_PWM", "Sends pulses whose width is byDuty in 65,535, at udiFrequency tenths of a hertz",
          {enable, in("ePort", library.add(enumeration("Y_PORT", "Y0 Y1 Y2 Y3")), &Modulator::port),
           in("byDuty", "WORD", &Modulator::duty), in("udiFrequency", "UDINT", &Modulator::decihertz),
           out("xValid xBusy", "BOOL", &HsioBlock::busy), error, code,
           out("cycleUs", "REAL", &Modulator::microseconds), own("(port)", "INT", &Modulator::own_port)}),
  };
}

}  // namespace hashigo::blocks
