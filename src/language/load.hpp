// From source files to a checked program, or to everything that is wrong with them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "language/program.hpp"
#include "text/diagnostic.hpp"

namespace hashigo {

struct Draft;

struct InterruptSetting {
  std::string program;
  InterruptPointer pointer;
  Location location;
};

/// What a project says that its program must know.
struct ProgramSettings {
  std::vector<InterruptSetting> interrupts{};
  /// The slaves of its Modbus masters, by name. They and the N:N link have variables that show their errors.
  std::vector<std::string> modbus_devices{};
  bool has_nn_link = false;
  std::vector<CounterAxisSpec> axes{};
  /// Each of its axes and cams is a global variable too.
  MotionSetup motion{};
  /// They take the place of those of a CONFIGURATION.
  std::vector<TaskSetting> tasks{};
  bool clears_at_start = false;

  bool is_empty() const {
    return interrupts.empty() && modbus_devices.empty() && !has_nn_link && motion.axes.empty() &&
           motion.cams.empty() && tasks.empty() && !clears_at_start;
  }
};

struct LoadResult {
  /// Null if it is refused.
  ProgramPtr program;
  Diagnostics diagnostics;
  /// The model as a comment in the program or a file's CPU names it, if that decided it.
  std::string named_model;
};

/// The sources are one program, in order, in any of the forms that files/listing.hpp reads. With no `model`,
/// the program's comment names it, or else a file's CPU, or else the default.
/// Throws FileError for a mistake in a model file.
LoadResult load_program(const std::vector<SourcePtr>& sources, ModelPtr model = nullptr,
                        const ProgramSettings& settings = {});

/// Reads on past the errors for which `load_program` refuses them. Nothing if nothing can be read.
std::optional<Draft> read_draft(const std::vector<SourcePtr>& sources, ModelPtr model = nullptr,
                                const ProgramSettings& settings = {});

/// The one that `load_program` would choose; null if it would refuse to.
ModelPtr model_named_by(const std::vector<SourcePtr>& sources);

}  // namespace hashigo
