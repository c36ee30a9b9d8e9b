// For the commands that read one program: which arguments are its files, and which PLC of a project is meant.
#pragma once

#include "cli/loading.hpp"
#include "language/draft.hpp"

namespace hashigo::cli {

struct ProgramArguments {
  std::vector<std::string> files;
  /// Devices, and the name of a PLC, as in "filler/" or "filler/D0".
  std::vector<std::string> names{};
};

/// After a project, all but a plain file is a name, since a PLC may have a folder that is called like it.
/// With no project, `is_file` decides.
ProgramArguments split_arguments(const std::vector<std::string>& arguments,
                                 const std::function<bool(const std::string&)>& is_file);

/// Takes the PLC's name out of `names`. Nothing if they have none. Throws Problem for one that is not there.
std::optional<std::size_t> take_plc_name(const Setup& setup, std::vector<std::string>& names);

/// For a command that takes no devices. Throws Problem if there is a name left.
void refuse_names(const Setup& setup, const std::vector<std::string>& names);

struct OneProgram {
  Setup setup;
  std::size_t station = 0;
  /// The program, or else that of the draft. Null if there is neither.
  ProgramPtr program{};
  /// What could be read, if this program or another of its project is refused.
  std::optional<Draft> draft{};
  /// Without the PLC's name.
  std::vector<std::string> names{};

  const PlcEntry& entry() const { return setup.plcs[station]; }
  int status() const { return setup.plant ? success : failure; }
};

/// Prints the diagnostics. Throws Problem if a project has several PLCs, and none is named.
OneProgram load_one_program(Options options, ProgramArguments arguments);

}  // namespace hashigo::cli
