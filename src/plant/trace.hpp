// Records the changes of some values, as a VCD or CSV file.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "plant/plant.hpp"
#include "text/output_file.hpp"
#include "text/outputs.hpp"

namespace hashigo {

/// For an X or a Y it records the terminal, as a logic analyser would, single pulses included.
class Trace final : public Observer {
 public:
  /// With no names, it records all that the program uses and the plant has. It observes `plant` from now on.
  /// The file is opened only once time has moved on, so a run that cannot start leaves an earlier trace
  /// alone. Throws Problem.
  Trace(const std::string& path, const std::vector<std::string>& names, Plant& plant);
  Trace(const Trace&) = delete;
  Trace& operator=(const Trace&) = delete;
  ~Trace() = default;

  /// Throws Problem unless the path ends in .vcd or .csv.
  static void check_path(const std::string& path);
  static const OutputKind kind;

  void observe(const Plant& plant) override;
  std::vector<PlantValue> watched() const override;
  Duration next_look(const Plant& plant) const override;
  /// Throws Problem if any of it could not be written; the PLC was not stopped for that.
  void finish(Plant& plant);

 private:
  struct Signal {
    PlantValue value;
    Number now;
    std::optional<Number> written;
    /// With a change of program. It keeps its last value.
    bool has_gone = false;
  };

  /// After a change of program, which moves variables.
  void find_values_again(const Plant& plant);
  std::string vcd_header(const Plant& plant) const;
  std::string csv_header(const Plant& plant) const;
  /// What has changed at `time_`, if anything has. Several changes at one moment count as one.
  void write_changes();
  void write(std::string_view text);

  bool is_vcd_;
  std::vector<Signal> signals_;
  /// By station, the one that its values were found in.
  std::vector<ProgramPtr> programs_;
  std::string path_;
  std::string header_;
  std::optional<OutputFile> file_;
  Duration time_{};
  std::optional<Duration> last_written_;
  std::string failure_;
};

}  // namespace hashigo
