// hashigo run, and hashigo sim.

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <filesystem>

#include "cli/loading.hpp"
#include "cli/progress.hpp"
#include "host/state_file.hpp"
#include "plant/fast_forward.hpp"
#include "plant/trace.hpp"
#include "text/spelling.hpp"

namespace hashigo::cli {
namespace {

std::unique_ptr<Trace> start_trace(Setup& setup) {
  if (setup.trace.empty()) return nullptr;
  return for_option("--trace",
                    [&] { return std::make_unique<Trace>(setup.trace, setup.trace_values, *setup.plant); });
}

/// Holds each PLC's state file, if it has one, and restores its memory from there.
void restore_states(Setup& setup) {
  // A file that may grow no further is a full disk, not a reason to die.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  for (std::size_t station = 0; station < setup.plcs.size(); ++station) {
    const std::string& path = setup.state_paths[station];
    if (path.empty()) continue;
    Plc& plc = setup.plant->plc(station);
    auto& file = setup.live.plcs[station].state;
    file = std::make_shared<StateFile>(path, StateFile::Use::hold, plc.model().name);
    if (const auto left_out = restore_latches(plc, file->latches()); !left_out.empty()) {
      fmt::print(stderr,
                 "warning: {} holds {} with no latched place that fits now, from {} on: they are dropped\n",
                 path, counted(std::ssize(left_out), "value"), left_out.front());
    }
  }
  setup.repeat_presets();
}

/// One that fails does not keep the others from being stored.
void store_states(Setup& setup) {
  std::vector<std::string> failures;
  for (std::size_t station = 0; station < setup.plcs.size(); ++station) {
    const Plc& plc = setup.plant->plc(station);
    try {
      if (const auto& file = setup.live.plcs[station].state) file->store(plc.model().name, latches_of(plc));
    } catch (const Problem& problem) {
      failures.emplace_back(problem.what());
    }
  }
  if (!failures.empty()) throw Problem("the latest latched values are lost: {}", joined(failures, "; "));
}

/// The lowest device of a kind that the program uses and the map holds, or else the lowest in the map.
std::optional<std::pair<std::string, int>> sample(const Program& program, const ModbusMap& map,
                                                  DeviceKind kind) {
  std::optional<std::pair<std::string, int>> best;
  for (const Statement& statement : program.statements) {
    for (const Operand& operand : statement.operands) {
      if (operand.address.device == nullptr || operand.address.device->kind != kind) continue;
      const auto address = map.address_of(operand.address);
      if (address && (!best || *address < best->second)) best = {operand.address.name(), *address};
    }
  }
  for (const AddressBlock& block : kind == DeviceKind::data ? map.words : map.bits) {
    if (!best && block.start.device->kind == kind) best = {block.start.name(), block.addresses.first};
  }
  return best;
}

/// For a model with % addresses: the first coil of %Q, the first register, and a coil that can be set.
void print_image_hints(const Model& model, const ModbusMap& map, const std::string& host, int port) {
  const ModbusRules& rules = model.modbus;
  const std::string unit = rules.unit ? fmt::format(" -a {}", *rules.unit) : "";
  const auto suggest_poll = [&](const AddressTable& blocks, std::initializer_list<const Image*> images,
                                int table, std::string_view value) {
    for (const Image* image : images) {
      const auto block = std::ranges::find_if(
          blocks, [&](const AddressBlock& one) { return image->bytes.contains(one.start.offset()); });
      if (block == blocks.end()) continue;
      const int address = block->addresses.first;
      fmt::print("  {:<14} mbpoll -p {}{} -0 -1 -t {} -r {} {}{}\n",
                 fmt::format("{} {}:", value.empty() ? "read" : "set", block->name_at(address)), port, unit,
                 table, address, host, value);
      return;
    }
  };
  // Function 2, since not every model has function 1.
  suggest_poll(map.bits, {&model.output_image, &model.marker_image}, 1, "");
  suggest_poll(map.words, {&model.marker_image}, 4, "");
  suggest_poll(map.bits,
               {rules.guards_inputs ? &model.output_image : &model.input_image, &model.marker_image}, 0,
               " 1");
}

void print_things_to_try(const Program& program, const ModbusMap& map, const ListenAddress& port) {
  const std::string host = port.host == "0.0.0.0" || port.host == "::" ? "127.0.0.1" : port.host;
  if (program.model->has_images()) return print_image_hints(*program.model, map, host, port.port);
  const auto suggest_poll = [&](DeviceKind kind, std::string_view verb, std::string_view table,
                                std::string_view value) {
    if (const auto found = sample(program, map, kind)) {
      fmt::print("  {:<12} mbpoll -p {} -0 -1 -t {} -r {} {}{}\n", fmt::format("{} {}:", verb, found->first),
                 port.port, table, found->second, host, value);
    }
  };
  suggest_poll(DeviceKind::output, "read", "0", "");
  suggest_poll(DeviceKind::data, "read", "4", "");
  suggest_poll(DeviceKind::input, "set", "0", " 1");
}

/// What a scenario needs to load the same program in the same way, wherever it is saved.
std::string scenario_settings(const Options& options) {
  const auto whole = [](const std::string& path) {
    return std::filesystem::absolute(path).lexically_normal().string();
  };
  std::vector<std::string> paths;
  for (const std::string& path : options.arguments) paths.push_back(whole(path));
  std::string lines = fmt::format("program {}\n", joined(paths, " "));
  if (!options.model.empty())
    lines += fmt::format(
        "model {}\n", std::filesystem::is_regular_file(options.model) ? whole(options.model) : options.model);
  if (!options.scan_time.empty()) lines += fmt::format("scan-time {}\n", options.scan_time);
  return lines;
}

}  // namespace

int run(const Options& options) {
  Setup setup = load(options, local_time());
  if (!setup.plant) return failure;
  restore_states(setup);
  const auto trace = start_trace(setup);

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
  restore_states(setup);
  const auto trace = start_trace(setup);

  const auto is_running = [&] { return plant.count_faults() == 0; };
  ProgressLine progress;
  const auto report = [&](Duration now, Duration end) {
    if (progress.is_due()) progress.show(time_so_far(now, end));
  };
  if (is_running())
    FastForward(plant, {!options.no_skip, report}).scan_until(duration, [&] { return !is_running(); });
  if (is_running()) plant.run_until(duration);
  progress.clear();

  for (std::size_t station = 0; station < setup.plcs.size(); ++station)
    fmt::print(stderr, "{}", plant.take_complaints(station));
  for (std::size_t i = 0; i < shown.size(); ++i)
    fmt::print("{}={}\n", trim(options.print[i]), shown[i].format(plant.read(shown[i])));
  store_states(setup);
  if (trace) trace->finish(plant);
  return is_running() ? success : failure;
}

}  // namespace hashigo::cli
