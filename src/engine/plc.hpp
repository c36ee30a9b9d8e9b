// One controller in simulated time: the scan cycle, the events between scans, RUN and STOP, and faults.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "devices/value.hpp"
#include "engine/board.hpp"
#include "engine/calendar.hpp"
#include "engine/input_warnings.hpp"
#include "text/diagnostic.hpp"

namespace hashigo {

inline constexpr Duration default_scan_time = std::chrono::milliseconds{1};

enum class Mode : std::uint8_t { run, stop, fault };

struct Fault {
  StatementIndex statement = 0;
  Duration time{};
  std::string message;

  bool operator==(const Fault&) const = default;
};

/// A port that serves one protocol, whatever the program does.
struct ServedPort {
  std::string name;
  std::shared_ptr<const Server> server;
  Uart uart{};
  Responder responder{};

  bool operator==(const ServedPort&) const = default;
};

/// Everything that changes. A copy of it, restored, goes on exactly as the original did.
struct PlcState {
  Memory memory;
  BoardState board;
  Calendar calendar;
  std::vector<ServedPort> served;
  Duration now{};
  Duration last_scan{};
  Duration next_scan{};
  /// When time next changes what an instruction of the last scan has done.
  Duration wake = never;
  /// When a cyclic task is next due.
  Duration next_tick = never;
  Mode mode = Mode::run;
  bool is_first_scan = true;
  bool was_written = false;
  /// Some counts have been noted for the outside since the last scan.
  bool has_peeked_counts = false;
  Fault fault;
  /// Where STOP keeps all values: %Q as it was, since STOP turns that off; and whether a fault came before.
  Bytes held_outputs;
  bool must_reset = false;

  bool operator==(const PlcState&) const = default;
};

/// It never reads a clock: the same program and inputs give the same result everywhere.
class Plc {
 public:
  /// In RUN, before its first scan.
  explicit Plc(CodePtr code, Duration scan_time = default_scan_time);
  explicit Plc(ProgramPtr program, Duration scan_time = default_scan_time)
      : Plc(generate_code(std::move(program)), scan_time) {}

  const Code& code() const { return *code_; }
  const Program& program() const { return *code_->program; }
  const Model& model() const { return *program().model; }
  const PlcState& state() const { return state_; }
  void restore(const PlcState& state) { state_ = state; }
  /// For writing from outside. The hardware notices before time next moves.
  Memory& memory() {
    state_.was_written = true;
    return state_.memory;
  }

  Duration scan_time() const { return scan_time_; }
  Duration now() const { return state_.now; }
  /// Scans start at whole multiples of the scan time, in STOP too.
  Duration next_scan() const { return state_.next_scan; }

  /// Runs the events up to the next scan, and that scan, and leaves the clock at its start.
  void scan();
  /// Runs every scan that starts before `time`, and every event up to it. `read` then gives the counts of
  /// pulses as they are at that moment, but the program has those of its last scan still.
  void run_until(Duration time);
  /// Puts the counts of pulses into their devices, as the start of a scan does.
  void show_counts();
  /// Leaves out the scans that start before `time`, and the runs of cyclic tasks. Timers count that time all
  /// the same.
  void skip_scans(Duration time);

  /// Until then, neither its ports nor what works between scans does anything.
  Duration quiet_until() const;
  /// By then, each cyclic task whose interval is at most `longest` will have run again.
  Duration end_of_round(Duration longest) const;

  // For whoever connects it to a plant, and so must stop at each event.
  /// Lets the hardware react to what has been written through memory(). False if nothing has been.
  bool take_outside_writes();
  Duration next_event();
  /// `time` must not be past the next event or the next scan.
  void step_to(Duration time);
  void drive_input(int number, const Wave& wave);
  Wave input_wave(int number) const;
  Wave output_wave(int number) const;
  /// By their place in the project.
  std::span<const motion::Axis> axes() const { return state_.board.motion.axes(); }
  /// 0 ends it.
  void set_drive_fault(std::size_t axis, std::uint16_t code) {
    state_.board.motion.axis(axis).set_drive_fault(code);
  }

  Number read(const ValueRef& value) const {
    return state_.has_peeked_counts ? read_with_peeked_counts(value) : value.read(state_.memory);
  }
  /// Unlike a program or an HMI, this can change a running counter.
  void write(const ValueRef& target, const Number& value);
  void set_calendar(DateTime time) { state_.calendar.set(time, state_.now); }
  void set_true_time(DateTime time) { state_.calendar.set_true_time(time, state_.now); }

  // For debugging. These change its code, so a state from before them cannot be restored.
  void force(Force force);
  void release(std::string_view name);
  const std::vector<Force>& forces() const { return state_.board.forces.list(); }
  /// For whoever has written through memory().
  void hold_forces() { state_.board.forces.hold(state_.memory); }
  /// While it is on, scans are slower, and leave what each statement saw in `power_probes`.
  void watch_power(bool is_on);
  /// Empty unless it is watched.
  std::span<const std::uint8_t> power_probes() const;
  void forget_power();
  /// After that many more instructions, a scan throws Halt.
  void halt_after(std::int64_t instructions);
  /// For a copy that is run to be looked at, since each copy of it will tell that observer too. Null ends it.
  void observe_statements(StatementObserver* observer);

  // Serial ports. Its own come first, and the served ones follow the most that any model has.
  /// Returns its number.
  std::size_t add_port(ServedPort port);
  Uart& uart(std::size_t port);
  ProjectPorts& ports() { return state_.board.ports.project; }
  const ProjectPorts& ports() const { return state_.board.ports.project; }
  bool has_sent() const;
  /// For when the program makes its own port a Modbus slave. The station is the program's.
  void set_slave_options(SlaveOptions options) { slave_options_ = std::move(options); }
  void log_requests(bool is_on) { notices_.logs_requests = is_on; }
  std::vector<Traffic> take_traffic() { return notices_.take_traffic(); }

  /// Goes on with another program for the same model. Devices keep their values, and instructions that are
  /// still there keep what they remember. After a fault it starts afresh.
  void reload(ProgramPtr changed);

  /// Both clear what is not latched, unless the model keeps all values in STOP. Input terminals keep their
  /// state.
  void stop();
  void power_cycle();
  void start();
  void obey(Remote remote);
  /// Each starts it afresh, in RUN. The second clears what is latched too, and the third what is persistent.
  void warm_reset();
  void cold_reset();
  void origin_reset();
  /// What a full download of its program does: only latched devices and what is persistent stay, in STOP.
  void download();

  /// Why it has stopped, if it has faulted.
  std::optional<Diagnostic> fault() const;
  /// The warnings since the last call. A statement gives each only once, ever.
  std::vector<Diagnostic> take_warnings();
  InputWarnings& input_warnings() { return input_warnings_; }
  /// For one that takes the place of another with the same program, and must not say all again.
  void remember_warnings_of(const Plc& other) {
    notices_ = other.notices_;
    input_warnings_ = other.input_warnings_;
  }

 private:
  /// Gives `action` a Cpu and its Board, and turns a Problem into a fault.
  template <class Action>
  void with_board(Action action);
  void peek_at_counts();
  /// The counts that the outside sees in `place`, where memory has older ones; each after its offset.
  std::map<Offset, std::int32_t> peeked_counts_in(Extent place) const;
  Number read_with_peeked_counts(const ValueRef& value) const;
  void instrument(Probes probes);
  void set_mode(Mode mode);
  /// Stops all that works between scans. The next scan in RUN is a first one.
  void halt();
  void clear_unlatched();
  void clear_all_but(std::initializer_list<const std::vector<Extent>*> kept);
  /// Never, if the next tick is left to a scan.
  Duration tick_between_scans() const {
    return state_.next_tick < state_.next_scan ? state_.next_tick : never;
  }
  void step(Board& board);
  void run_tasks(Board& board, bool is_scan);
  void run_events_until(Duration time);
  /// False if no device can have been written.
  bool serve_ports(Cpu& cpu);
  void run_program(Cpu& cpu, Board& board);

  CodePtr code_;
  Duration scan_time_;
  SlaveOptions slave_options_;
  Notices notices_;
  InputWarnings input_warnings_;
  PlcState state_;
};

}  // namespace hashigo
