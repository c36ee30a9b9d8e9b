// hashigo run, and hashigo sim.

#include <cstdio>
#include <filesystem>

#include "cli/hints.hpp"
#include "cli/loading.hpp"
#include "cli/progress.hpp"
#include "cli/state_files.hpp"
#include "host/process.hpp"
#include "plant/fast_forward.hpp"
#include "plant/trace.hpp"
#include "scenario/quoted_text.hpp"
#include "text/spelling.hpp"

namespace hashigo::cli {
namespace {

std::unique_ptr<Trace> start_trace(Setup& setup) {
  if (setup.trace.empty()) return nullptr;
  return for_option("--trace",
                    [&] { return std::make_unique<Trace>(setup.trace, setup.trace_values, *setup.plant); });
}

/// Stores the state files of `sim` now and then, so that a kill loses little. That takes a tenth of the time
/// at most.
class Checkpoints {
 public:
  explicit Checkpoints(const Setup& setup) : setup_(setup) {}

  void store_if_due() {
    const auto start = Clock::now();
    if (start < next_) return;
    store_states_if_possible(setup_);
    next_ = Clock::now() + std::max<Clock::duration>(interval, 10 * (Clock::now() - start));
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::milliseconds interval{100};

  const Setup& setup_;
  Clock::time_point next_ = Clock::now() + interval;
};

/// What a scenario needs to load the same program in the same way, wherever it is saved.
std::string scenario_settings(const Options& options) {
  const auto whole = [](const std::string& path) {
    return path_in_scenario(std::filesystem::absolute(path).lexically_normal().string());
  };
  std::vector<std::string> paths;
  for (const std::string& path : options.arguments) paths.push_back(whole(path));
  std::string lines = fmt::format("program {}\n", joined(paths, " "));
  if (!options.model.empty())
    lines += fmt::format(
        "model {}\n", std::filesystem::is_regular_file(options.model) ? whole(options.model) : options.model);
  if (!options.encoding.empty()) lines += fmt::format("encoding {}\n", options.encoding);
  if (!options.scan_time.empty()) lines += fmt::format("scan-time {}\n", options.scan_time);
  if (!options.modbus_map.empty() || !options.station.empty() || !options.link_format.empty() ||
      options.no_modbus_limits || options.no_link_sum)
    lines +=
        "# A test lacks the options of the PLC's slaves. If a 'send' needs them, give them in a project.\n";
  return lines;
}

}  // namespace

int run(const Options& options) {
  Setup setup = load(options, local_time());
  if (!setup.plant) return failure;
  check_outputs(setup);
  restore_states(setup);
  const auto trace = start_trace(setup);
  // A new state file can be looked at as soon as the PLC is ready.
  store_states_if_possible(setup);

  std::optional<monitor::Monitor> web;
  if (setup.web.address) {
    setup.web.scenario_settings = scenario_settings(options);
    setup.live.supervisor = &web.emplace(setup, setup.live, setup.web).supervisor();
  }

  run_live(setup, setup.live, [&](const OpenPorts& ports) {
    const std::string address = web ? web->open() : "";
    for (const std::string& line : ports.lines) fmt::print("{}\n", line);
    const Plc& plc = setup.plant->plc();
    if (const auto& port = ports.modbus_tcp.front(); port && setup.plcs.size() == 1)
      print_things_to_try(plc.program(), plc.model().modbus_map(setup.plcs.front().slave.modbus_map), *port);
    if (web) fmt::print("{}\n", address);
    fmt::print("ready\n");
    static_cast<void>(std::fflush(stdout));
  });
  web.reset();
  if (trace) trace->finish(*setup.plant);
  store_states(setup);
  return success;
}

int sim(const Options& options) {
  const Duration duration = for_option("--for", [&] { return parse_duration(options.duration); });
  Setup setup = load(options);
  if (!setup.plant) return failure;
  Plant& plant = *setup.plant;
  std::vector<PlantValue> shown;
  for (const std::string& name : options.print)
    shown.push_back(for_option("--print", [&] { return plant.resolve(trim(name)); }));
  check_outputs(setup);
  restore_states(setup);
  const auto trace = start_trace(setup);

  StopRequest stop;
  Checkpoints checkpoints(setup);
  const auto is_running = [&] { return plant.count_faults() == 0; };
  ProgressLine progress;
  const auto report = [&](Duration now, Duration end) {
    if (progress.is_due()) progress.show(time_so_far(now, end));
    checkpoints.store_if_due();
  };
  if (is_running())
    FastForward(plant, {!options.no_skip, report}).scan_until(duration, [&] {
      return !is_running() || StopRequest::has_come();
    });
  const bool is_cut_short = StopRequest::has_come();
  if (is_running() && !is_cut_short) plant.run_until(duration);
  progress.clear();

  for (std::size_t station = 0; station < setup.plcs.size(); ++station)
    fmt::print(stderr, "{}", plant.take_complaints(station));
  for (std::size_t i = 0; i < shown.size() && !is_cut_short; ++i)
    fmt::print("{}={}\n", trim(options.print[i]), shown[i].format(plant.read(shown[i])));
  store_states(setup);
  if (trace) trace->finish(plant);
  if (is_cut_short) {
    fmt::print(stderr, "stopped at {} of {}\n", format_duration(plant.now()), format_duration(duration));
    // Closing a state file takes its log into it.
    setup.live.plcs.clear();
    stop.pass_on();
  }
  return is_running() ? success : failure;
}

}  // namespace hashigo::cli
