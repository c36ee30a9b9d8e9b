// The monitor's agent on the thread of the scans. It does little there: whatever takes time is done
// elsewhere, on the copies that it hands out.
#pragma once

#include <atomic>
#include <map>
#include <mutex>

#include "host/supervisor.hpp"
#include "monitor/breakpoints.hpp"
#include "monitor/push_buttons.hpp"
#include "monitor/recorder.hpp"
#include "monitor/sampler.hpp"
#include "monitor/scan_trace.hpp"
#include "monitor/traffic_log.hpp"

namespace hashigo::monitor {

/// A copy of one PLC.
struct Moment {
  Station station;
  ScanNumber scan = 0;
  Duration time{};
  /// What its last scan saw at each statement; empty if nobody was watching.
  std::vector<std::uint8_t> probes{};
  int revision = 0;
  /// Null until someone needs it, unless the scan is being stepped through.
  std::shared_ptr<const ScanTrace> trace{};
};

struct PlcStatus {
  std::string name;
  ProgramPtr program{};
  Duration scan_time{};
  Mode mode = Mode::run;
  int revision = 1;
  std::vector<Force> forces{};
  std::optional<Diagnostic> fault{};
  StatementIndex faulty_statement = 0;
  ScanNumber faulty_scan = 0;
  std::vector<Diagnostic> reload_errors{};
  std::vector<Diagnostic> warnings{};
};

struct Status {
  struct Step {
    std::size_t station = 0;
    StatementIndex next = 0;
  };

  Duration time{};
  ScanNumber scan = 0;
  double speed = 1;
  bool is_paused = false;
  bool is_recording = false;
  /// The first scan that can be looked at, and its time.
  std::optional<std::pair<ScanNumber, Duration>> history{};
  std::optional<Step> step{};
  std::vector<Breakpoint> breakpoints{};
  std::optional<int> hit{};
  std::vector<PlcStatus> plcs{};
  /// While the machine cannot keep up with `speed`.
  std::optional<double> reached_speed{};
};

/// What one client follows from scan to scan.
struct Interest {
  std::size_t station = 0;
  bool wants_power = false;
  bool wants_traffic = false;
};

/// How far a write has come. It is answered once it waits no more.
enum class Progress : std::uint8_t { waiting, done, unstored };
using Ticket = std::shared_ptr<const std::atomic<Progress>>;

class Director final : public Supervisor, public Witness {
 public:
  Director(Loaded& loaded, double speed, std::string scenario_settings);
  Director(const Director&) = delete;
  Director& operator=(const Director&) = delete;
  ~Director();

  // From the monitor's own thread. All else must be called from within their jobs.
  /// Waits until `job` has been done between two scans, and passes on what it throws. Throws Problem if the
  /// run has ended.
  void ask(const std::function<void()>& job);
  /// Does not wait. False if the run has ended.
  bool tell(std::function<void()> job);

  const Plant& plant() const { return plant_; }
  const History& history() const { return history_; }
  const TrafficLog& traffic() const { return traffic_; }
  Status status() const;
  /// Within its scan, if that is being stepped through.
  Moment moment(std::size_t station) const;
  int revision(std::size_t station) const { return plcs_[station].revision; }

  /// With no new `sampler`, the client keeps the one that it has.
  void set_interest(int client, std::optional<Interest> interest, std::optional<Sampler> sampler = {});
  std::vector<Signal> take_samples(int client) { return samplers_.at(client).take(); }

  /// The ticket waits until that PLC's program has seen them, or the plant is paused, and they are stored.
  Ticket apply(std::size_t station, std::vector<Stimulus> stimuli);
  /// Inverts an input until that client lets go of it, or with no input of all that it holds.
  void push(int client, const PlantValue& input);
  void let_go(int client, const PlantValue* input = nullptr);
  void set_paused(bool is_paused);
  void set_speed(double speed);
  /// Both pause it first.
  void scan(std::size_t station);
  void step(std::size_t station);
  int add_breakpoint(Breakpoint breakpoint);
  void remove_breakpoint(int id);
  void start_recording();
  /// Throws Problem if it is not recording.
  std::string stop_recording();

  void start(Run& run) override;
  void stop() override;
  bool wants_traffic() const override { return wants_traffic_; }
  void hear(std::size_t station, std::string_view client, std::string_view text, bool is_refusal) override;
  void warn(std::size_t station, const Diagnostic& warning) override;
  void report_reload(std::size_t station, std::vector<Diagnostic> diagnostics) override;
  void withdraw_reload_errors(std::size_t station) override { plcs_[station].reload_errors.clear(); }

  void before_scan() override;
  void after_scan() override;
  void before_stimulus(std::optional<std::size_t> served) override;
  void note(const Stimulus& stimulus) override;

 private:
  /// The plant itself waits before the scan: only a copy is run into it.
  struct Stepping {
    std::size_t station = 0;
    std::int64_t instructions = 0;
    StatementIndex next = 0;
    Moment moment;
  };

  /// Watches the power of those PLCs that someone needs it of.
  void update_watches();
  /// False if the scan ends sooner.
  bool run_into_scan(std::size_t station, std::int64_t instructions);
  void apply_at_once(const std::vector<Stimulus>& stimuli);
  bool has_scanned(std::size_t station) const;

  Loaded& loaded_;
  Plant& plant_;
  std::string scenario_settings_;
  /// Guards `run_` against the other thread, which only reads it.
  std::mutex mutex_;
  Run* run_ = nullptr;

  double speed_;
  bool is_paused_ = false;
  std::optional<int> hit_;
  std::optional<Stepping> stepping_;
  History history_;
  Breakpoints breakpoints_;
  PushButtons buttons_;
  std::optional<Recorder> recorder_;
  TrafficLog traffic_;
  bool wants_traffic_ = false;
  std::vector<PlcStatus> plcs_;
  std::map<int, Interest> interests_;
  std::map<int, Sampler> samplers_;
  /// By station, whether it has scanned since it has been watched.
  std::map<std::size_t, bool> watched_;
};

}  // namespace hashigo::monitor
