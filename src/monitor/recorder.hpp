// Writes what is done to a plant, and what its outputs then do, as a scenario.
#pragma once

#include "plant/project.hpp"

namespace hashigo::monitor {

class Recorder {
 public:
  /// Restarts the PLCs, since a test starts so. `settings` are its first lines.
  Recorder(Loaded& loaded, const std::string& settings);

  void after_scan();
  void note(const Stimulus& stimulus);
  std::string finish();

 private:
  struct Output {
    PlantValue value;
    Number shown;
  };

  /// So that clock relays, and PLCs of different scan times, are in the same phase as now.
  Duration lead_in() const;
  void write_start(std::size_t station);
  /// Brings the scenario's clock up to the next scan.
  void catch_up();
  void add(const std::string& line);
  void add_each(std::string_view command, const std::vector<std::string>& clauses);
  std::string clause_for(const PlantValue& value) const;
  /// For an input, that of its terminal, which a force hides.
  std::string setting_for(const PlantValue& value) const;
  std::string whose(std::size_t station) const;
  void note_request(const stimulus::Request& request);

  const Plant& plant_;
  std::string text_;
  /// The plant's time that the scenario has come to, and that of the next scan before any stall.
  Duration written_until_{};
  Duration next_scan_{};
  std::vector<Output> outputs_;
  std::vector<bool> has_faulted_;
  /// Why it has ended by itself, if it has.
  std::string ending_;
};

}  // namespace hashigo::monitor
