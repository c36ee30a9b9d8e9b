// What instructions ask of the hardware that works between scans. The engine provides it.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>

#include "instructions/channel_orders.hpp"
#include "instructions/counter_axis.hpp"

namespace hashigo {

/// What an I pointer's number stands for.
struct InterruptPointer {
  enum class Source : std::uint8_t { input, timer, counter };
  static constexpr int slots = 32;

  Source source = Source::input;
  /// Which input, timer or counter interrupt, from 0.
  int index = 0;
  bool on_rise = false;
  Duration period{};

  /// Nothing if the model has no such interrupt.
  static std::optional<InterruptPointer> from_number(const Model& model, std::int64_t number);
  /// Pointers that share a slot share a source. A lower slot runs first.
  int slot() const { return index + (source == Source::input ? 0 : source == Source::timer ? 8 : 16); }
  Offset mask(const Model& model) const;
};

enum class TriggerEdge : std::uint8_t { rising, falling, both };

/// What a program has said about the inputs that start tasks.
struct InputTriggers {
  static constexpr int most = 32;
  static int count_on(const Model& model) { return std::min(most, model.hardware.base_inputs); }

  /// A bit for each input. Until a program has said, all are enabled.
  std::optional<std::uint32_t> enabled;
  /// In place of each task's own.
  std::array<std::optional<TriggerEdge>, most> edges{};

  bool operator==(const InputTriggers&) const = default;
};

/// What is to happen when a high-speed counter reaches a value.
struct Comparison {
  enum class Effect : std::uint8_t { set, reset, interrupt, clear_counter, zone, table, contact };

  int counter = 0;
  Effect effect = Effect::set;
  std::int32_t value = 0;
  /// The upper bound of a zone.
  std::int32_t high = 0;
  /// The first bit that it drives, or an interrupt's number.
  Offset target = nowhere;
  int target_bits = 1;
  Offset table = nowhere;
  int rows = 0;
  bool starts_counter = true;

  bool operator==(const Comparison&) const = default;
};

struct Measurement {
  int input = 0;
  Duration window{};
  /// Two 32-bit values: the pulses, and the time that they took.
  Offset result = nowhere;
  /// Or, if this is set, three of this type: the pulses, those of this window so far, and its ms still to go.
  std::optional<Type> shows_progress{};

  bool operator==(const Measurement&) const = default;
};

/// Speeds are in Hz, and slopes in Hz a second. A slope of 0 is a step.
struct Ramp {
  double base = 0;
  double up = 0;
  double down = 0;

  bool operator==(const Ramp&) const = default;
};

inline constexpr std::int64_t endless = std::int64_t{1} << 60;

struct PulseOrder {
  enum class Goal : std::uint8_t {
    /// `pulses` of them.
    count,
    /// Down to `creep_speed` when the signal comes, and stop when it goes.
    home,
    /// `pulses` more from when the signal comes.
    triggered,
    /// The rows of `table`, with or without a signal.
    table,
    /// A wave that is no move: it has no flags and no position.
    modulation,
  };
  enum class LimitSwitches : std::uint8_t { ignored, ahead, both };

  int port = 0;
  Goal goal = Goal::count;
  std::int64_t pulses = endless;
  double speed = 0;
  double duty = 0.5;
  Ramp ramp{};
  bool forward = true;
  Offset direction_output = nowhere;
  LimitSwitches limits = LimitSwitches::ignored;
  bool obeys_slow_stop = false;
  bool slows_when_released = false;
  double creep_speed = 0;
  /// An input or a relay.
  Offset signal = nowhere;
  bool signal_inverted = false;
  /// A fast input is seen at once only while its interrupt is unmasked and allowed.
  bool signal_needs_interrupt = true;
  /// Its pulses go to the output's total, not to its position.
  bool is_plain_train = false;
  Offset table = nowhere;
  int table_rows = 0;

  bool operator==(const PulseOrder&) const = default;
};

enum class Progress : std::uint8_t { under_way, done, failed };

/// Second, minute, hour, day, month, year and weekday.
using ClockFields = std::array<std::int16_t, 7>;

struct ClockReading {
  /// What the calendar shows.
  Duration since_1970{};
  Duration since_power_on{};
};

struct ModbusOrder {
  int station = 0;
  int function = 0;
  int address = 0;
  int count = 0;
  Offset local = nowhere;
};

/// Where a byte of a message lies in a run of registers: the high byte of each comes first.
constexpr Offset byte_in_words(Offset first, Offset number) { return first + (number ^ 1U); }

class Communication;

/// Each call speaks for the statement that is running, and may throw Problem.
class Hardware {
 public:
  virtual void allow_interrupts(bool allowed) = 0;
  virtual InputTriggers& input_triggers() = 0;
  /// Copies inputs from their terminals, or outputs to theirs.
  virtual void refresh(Extent bits) = 0;
  /// Copies the first `count` inputs as a filter of that length would let them through.
  virtual void refresh_inputs(int count, Duration filter) = 0;
  virtual void show_error(int code) = 0;
  /// False if there is no such date.
  virtual bool set_clock(const ClockFields& fields) = 0;
  virtual ClockReading read_clock() const = 0;

  /// A counter runs while a comparison that starts it is on. Null turns this statement's off.
  virtual void compare(const Comparison* comparison) = 0;
  virtual void measure(const Measurement* measurement) = 0;
  /// Brings the device that shows a count or position up to date; all of them for `nowhere`.
  virtual void show_count(Offset device) = 0;
  /// Makes a running counter go on from what its device now holds.
  virtual void adopt_count(Offset device) = 0;

  virtual FoundAxis counter_axis(Offset variable) = 0;
  virtual Machine machine() = 0;

  virtual bool is_sending(int port) const = 0;
  virtual void start_pulses(const PulseOrder& order) = 0;
  /// Takes the order's speed, direction, duty and ramp, if this statement still has the port.
  virtual void steer_pulses(const PulseOrder& order) = 0;
  /// Of the order that this statement has started.
  virtual Progress pulse_progress(int port) const = 0;
  /// The statement's rung has opened.
  virtual void release_pulses(int port) = 0;

  /// `is_new` says that the rung has just closed.
  virtual void request(const ModbusOrder& order, bool is_new) = 0;
  /// The free protocol, whose parameters are in special registers.
  virtual void send_bytes() = 0;
  virtual void receive_bytes() = 0;
  /// A Mitsubishi's channels, from 0. The order is null while the rung is open.
  virtual void exchange_frames(int channel, const FrameOrder* order) = 0;
  /// Starts the call if the channel is free. Gives its end, once.
  virtual std::optional<CallEnd> call(int channel, const CallOrder* order) = 0;
  /// The ports that a project sets up.
  virtual Communication& communication() = 0;

 protected:
  Hardware() = default;
  ~Hardware() = default;
};

}  // namespace hashigo
