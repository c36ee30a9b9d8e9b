// What the tests never made a program do, gathered over all of them.
#pragma once

#include <map>
#include <mutex>
#include <string>

#include "engine/plc.hpp"
#include "text/outputs.hpp"

namespace hashigo {

class Coverage {
 public:
  /// The PLC must have been made with Probes::coverage. Any thread may call it.
  void add(const Plc& plc);

  /// A line for each gap, then the totals.
  std::string report() const;
  /// Outputs and contacts are lines, the two states of a contact are branches, and steps are functions.
  std::string lcov() const;

 private:
  enum class Kind : std::uint8_t { output, contact, step, statement };

  struct Point {
    Kind kind = Kind::output;
    std::string text;
    /// In how many tests.
    int seen_off = 0;
    int seen_on = 0;

    bool is_covered() const { return seen_on > 0 && (kind != Kind::contact || seen_off > 0); }
  };

  std::mutex mutex_;
  /// By file, then by line.
  std::map<std::string, std::map<LineNumber, Point>> files_;
};

extern const OutputKind lcov_kind;

}  // namespace hashigo
