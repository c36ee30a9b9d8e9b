// The hardware that works between scans, put together: input lines, interrupts, counters, pulse outputs
// and ports.
#pragma once

#include <vector>

#include "engine/calendar.hpp"
#include "engine/code.hpp"
#include "engine/fast_counter.hpp"
#include "engine/forces.hpp"
#include "engine/motion_unit.hpp"
#include "engine/ports/own_ports.hpp"
#include "engine/program_change.hpp"
#include "engine/pulse_channel.hpp"
#include "engine/speed_meter.hpp"
#include "engine/tasks.hpp"

namespace hashigo {

/// Follows a scan from statement to statement.
class StatementObserver {
 public:
  virtual void before_statement(StatementIndex index, const Memory& memory) = 0;

 protected:
  StatementObserver() = default;
  ~StatementObserver() = default;
};

struct BoardState {
  InputLines lines;
  Interrupts interrupts;
  Tasks tasks;
  std::vector<FastCounter> counters;
  std::vector<SpeedMeter> meters;
  /// One for each of the program's.
  std::vector<CounterAxis> axes;
  MotionUnit motion;
  std::vector<PulseChannel> channels;
  OwnPorts ports;
  Forces forces;
  /// How many more instructions may run before Halt is thrown, if anyone is counting.
  std::optional<std::int64_t> instructions_left;
  StatementObserver* observer = nullptr;
  /// How many routines have run at one moment.
  Duration burst_time{};
  int burst_size = 0;

  bool operator==(const BoardState&) const = default;
};

/// Ends a scan in its middle, which leaves the PLC fit only to be looked at.
struct Halt : std::exception {
  explicit Halt(StatementIndex statement) : next(statement) {}

  StatementIndex next;
};

/// A passing view that gives the state its behaviour. Any method may throw Problem, for a fault.
class Board final : public Hardware {
 public:
  /// It becomes the hardware of `cpu`.
  Board(const Code& code, BoardState& state, Calendar& calendar, Cpu& cpu);
  Board(const Board&) = delete;
  Board& operator=(const Board&) = delete;
  ~Board() = default;

  /// The time up to which it can go in one step.
  Duration next_event() const;
  /// The time up to which no scan would see anything new from it.
  Duration quiet_until() const;
  /// Goes on to `cpu.now`.
  void step();
  void drive_input(int number, const Wave& wave);
  /// Some inputs or outputs. An instruction calls `refresh` instead.
  void refresh_between_passes(Extent bits);
  /// The motion cycle, at the start of a scan.
  void move_axes(Duration scan_time);
  /// Reacts to what a scenario or an HMI has written.
  void take_outside_writes();
  /// Gives each input that starts a task a line, on which its edges show.
  void watch_task_inputs();
  /// Those that are due, by priority. Between scans, they get fresh inputs and their outputs go out at once.
  void run_tasks(Occasion occasion);
  /// After the main program or a routine: reacts to what it has written.
  void after_program();
  /// Only in code that has hooks.
  void before_statement();
  /// For STOP or a fault.
  void halt();
  /// Before a change of program: stops what has lost its statement, and renumbers the rest.
  void hand_over(const Successors& successors);

  void allow_interrupts(bool allowed) override;
  InputTriggers& input_triggers() override { return state_.tasks.triggers; }
  void refresh(Extent bits) override;
  void refresh_inputs(int count, Duration filter) override;
  void show_error(int code) override;
  bool set_clock(const ClockFields& fields) override { return calendar_.set(cpu_, fields); }
  ClockReading read_clock() const override { return calendar_.reading_at(cpu_.now); }
  void compare(const Comparison* comparison) override;
  void measure(const Measurement* measurement) override;
  void show_count(Offset device) override;
  void adopt_count(Offset device) override;
  FoundAxis counter_axis(Offset variable) override;
  Machine machine() override { return state_.motion.machine(code_.program->motion); }
  bool is_sending(int port) const override { return channel(port).is_sending(); }
  void start_pulses(const PulseOrder& order) override { channel(order.port).start(cpu_, order, senses()); }
  void steer_pulses(const PulseOrder& order) override { channel(order.port).steer(cpu_, order); }
  Progress pulse_progress(int port) const override { return channel(port).progress(cpu_); }
  void release_pulses(int port) override { channel(port).release(cpu_); }
  void request(const ModbusOrder& order, bool is_new) override { port().request(cpu_, order, is_new); }
  void send_bytes() override { port().send_bytes(cpu_); }
  void receive_bytes() override { port().receive_bytes(cpu_); }
  void exchange_frames(int channel, const FrameOrder* order) override {
    serial_channel(channel).exchange_frames(cpu_, order);
  }
  std::optional<CallEnd> call(int channel, const CallOrder* order) override {
    return serial_channel(channel).call(cpu_, order, code_.program->statements[cpu_.statement].step);
  }
  Communication& communication() override { return state_.ports.project; }

 private:
  PulseChannel& channel(int port) const { return state_.channels[static_cast<std::size_t>(port)]; }
  // Both throw Problem if a model file has an instruction without its port.
  SerialPort& port() const;
  SerialChannel& serial_channel(int number) const;
  Senses senses() const { return {state_.lines, state_.interrupts.are_allowed()}; }
  InputSet inputs_of_channels() const;
  /// Those that something other than the scan is using. Throws Problem if two use one.
  InputSet claim_inputs();
  void supervise_pulses();
  void react(bool has_edges);
  void run_interrupts();
  /// Throws Problem once too many of `what` have run at one moment.
  void count_burst(std::string_view what);
  void run_task(std::size_t task);
  void run_input_tasks(const std::vector<std::size_t>& due);
  /// Around the tasks that run between scans.
  void before_lone_run();
  void after_lone_run();

  const Code& code_;
  BoardState& state_;
  Calendar& calendar_;
  Cpu& cpu_;
  bool in_routine_ = false;
};

}  // namespace hashigo
