// The CSV file of `state --export` and `state --import`. docs/state.md gives the format.
#pragma once

#include "engine/latched_area.hpp"
#include "text/diagnostic.hpp"

namespace hashigo::cli {

inline constexpr int state_csv_version = 1;

/// How every export begins. Its version follows.
inline constexpr std::string_view state_csv_start = "name,value\nversion,";

/// Stands before the name of an unused value, once for each later value that has the same name.
inline constexpr std::string_view unused_prefix = "unused:";

/// Gives `visit` each value, with a name that no other has, the position of its area, and its own in that.
void for_each_stored_value(
    const Latches& latches,
    const std::function<void(const std::string& name, std::size_t area, int index)>& visit);

std::string write_state_csv(const std::string& model, const Latches& latches);

/// A line of the file. Only the type of its target says how its value is to be read.
struct StateRow {
  Location place;
  std::string name;
  /// Without the quotes of a spreadsheet, and as it stands in the file.
  std::string value{};
  std::string_view written_value{};
  /// From the value to the end of the line, where more follows that no header calls a column.
  std::string_view with_rest{};
  char separator = ',';
  /// The one that the file's numbers show, or 0.
  char decimal_mark = 0;

  /// Throws Problem.
  Number value_for(const ValueRef& target) const;
};

/// The rows refer to `source`. With no `encoding`, the file shows its own. Throws Problem if it cannot be
/// read.
SourcePtr read_state_csv(const std::string& path, std::string_view encoding);
std::vector<StateRow> state_rows(const SourcePtr& source, Diagnostics& diagnostics);

}  // namespace hashigo::cli
