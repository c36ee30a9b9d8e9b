// All that can be read of a program that is refused, for listing and drawing it. A draft can never run.
#pragma once

#include <map>
#include <optional>
#include <set>

#include "language/program.hpp"
#include "text/diagnostic.hpp"

namespace hashigo {

struct Draft {
  /// An instruction that is wrong or unknown stands there as it was typed. A device that it names in a way
  /// that cannot be understood is an uncertain reference.
  ProgramPtr program;
  Diagnostics diagnostics;
  /// The messages of the errors, by their line in one of the program's sources.
  std::map<std::pair<const Source*, LineNumber>, std::vector<std::string>> errors;
  /// Those that lie elsewhere, such as in a row of a CSV file that became no line. Each starts with its
  /// place.
  std::vector<std::string> other_errors;
  /// The statements at which contacts and branches do not make a rung.
  std::set<StatementIndex> misshapen;

  /// Empty if the line has none.
  const std::vector<std::string>& errors_at(const Location& place) const;
};

/// From what the checkers have made of `program.sources`. Nothing if they could not read a single statement.
std::optional<Draft> make_draft(Program program, Diagnostics diagnostics);

}  // namespace hashigo
