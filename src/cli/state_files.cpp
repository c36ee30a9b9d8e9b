#include "cli/state_files.hpp"

#include <csignal>

#include "host/state_file.hpp"
#include "text/spelling.hpp"

namespace hashigo::cli {

void restore_states(Setup& setup) {
  // A file that may grow no further is a full disk, not a reason to die.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  for (std::size_t station = 0; station < setup.plcs.size(); ++station) {
    const std::string& path = setup.state_paths[station];
    if (path.empty()) continue;
    Plc& plc = setup.plant->plc(station);
    PlcOptions& live = setup.live.plcs[station];
    live.state = std::make_shared<StateFile>(path, StateFile::Use::hold, plc.model().name);
    for (const std::string& text : live.unused->restore(plc, live.state->latches())) {
      const std::string message = fmt::format("{}: {}", path, text);
      fmt::print(stderr, "warning: {}\n", message);
      // For the monitor.
      setup.diagnostics.warning({plc.program().sources.front(), 0}, message);
    }
  }
  setup.repeat_presets();
}

void store_states(const Setup& setup) {
  std::vector<std::string> failures;
  for (std::size_t station = 0; station < setup.plcs.size(); ++station) {
    const PlcOptions& live = setup.live.plcs[station];
    if (!live.state) continue;
    Plc plc = setup.plant->plc(station);
    plc.show_counts();
    try {
      live.state->store(plc.model().name, live.unused->with_latches_of(plc));
    } catch (const Problem& problem) {
      failures.emplace_back(problem.what());
    }
  }
  if (!failures.empty()) throw Problem("the latest latched values are lost: {}", joined(failures, "; "));
}

void store_states_if_possible(const Setup& setup) try { store_states(setup); } catch (const Problem&) {
  return;
}

}  // namespace hashigo::cli
