// Follows a running plant, and notes what is done to it and what it then does, for a scenario.
//
// A scenario acts and looks just before a scan, once the events since the last one have happened. So while it
// records, the plant is brought to that moment before each stimulus too.
#pragma once

#include <set>

#include "monitor/recording.hpp"
#include "plant/change_finder.hpp"
#include "plant/project.hpp"

namespace hashigo::monitor {

/// Whoever is the plant's witness must pass everything on to it, but only once it has been made.
class Recorder final : public Witness {
 public:
  /// It restarts the plant, since a test starts so. `settings` are the scenario's first lines. Throws
  /// Problem.
  Recorder(Loaded& loaded, const std::string& settings);

  void before_scan() override;
  void after_scan() override;
  void before_stimulus(std::optional<std::size_t> served) override;
  void note(const Stimulus& stimulus) override;
  std::string finish();

 private:
  /// How one of the recorded values has fared.
  struct Track {
    /// As it was last read, and as the scenario last had it.
    std::string text;
    std::string written;
    /// Each change puts this off. A value that gets too far ahead of the clock is busy.
    Duration rested_at{};
  };

  Recorder(Plant& plant, std::string start);

  /// Reads the values that may have changed. If a stimulus did that, the scenario need not check it.
  void look(bool is_stimulus);
  void note_change(std::size_t value, bool is_stimulus);
  /// Brings the scenario's clock up to the plant's.
  void catch_up();
  /// Just before a scan: writes what has changed since it was last here.
  void write_changes(bool checks_busy_values);
  void expect_new_faults();
  bool has_new_fault() const;
  void move_to_next_scan();
  void write_stimulus(const Stimulus& stimulus);
  void write_request(const stimulus::Request& request);
  void add(const std::string& line) { recording_.add_lines("  " + line + '\n'); }
  /// Lines for the stimulus in hand, after the time that has passed before it.
  void add_action(std::string lines);
  void remark_once(const std::string& text);
  std::string whose(std::size_t station) const;

  Plant& plant_;
  Recording recording_;
  /// One for each value. The sets and the finder know a value by its position.
  std::vector<Track> tracks_;
  ChangeFinder finder_;
  std::vector<std::size_t> counts_;
  /// Those that change too often to be followed, and those whose change is not written yet.
  std::set<std::size_t> busy_;
  std::set<std::size_t> changed_;

  Duration started_at_;
  /// The plant's time that the scenario has come to, and the time at which busy values are next checked.
  Duration written_until_;
  Duration next_check_{};
  /// The values may not have held through the last scan, which the scenario has yet to run.
  bool has_open_scan_ = false;
  /// When the stimulus in hand came; and for a request, the devices of its PLC before it.
  Duration stimulus_time_{};
  Bytes before_request_;
  std::vector<bool> has_faulted_;
  std::set<std::string> remarks_;
};

}  // namespace hashigo::monitor
