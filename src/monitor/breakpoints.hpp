// What pauses a plant: a rung that closes, a line that runs, or a condition that comes true.
#pragma once

#include "scenario/condition.hpp"

namespace hashigo::monitor {

struct Breakpoint {
  std::size_t station = 0;
  /// Empty for one on a row.
  std::string condition{};
  /// It waits for one of these to get power; or, where they have no contacts, just to run.
  std::vector<StatementIndex> statements{};
  bool needs_no_edge = false;
  int id = 0;
  /// For its condition, or for each of its statements. Empty while that is not known.
  std::vector<bool> held{};
  /// Those of its statements that set it off in the last scan.
  std::vector<StatementIndex> fired{};
};

class Breakpoints {
 public:
  /// Returns its id. Throws Problem.
  int add(const Plant& plant, Breakpoint breakpoint);
  /// Throws Problem if there is none.
  void remove(int id);
  std::vector<Breakpoint> list() const;
  bool is_empty() const { return armed_.empty(); }
  /// Whether any needs that PLC's power flow.
  bool watch(std::size_t station) const;

  /// After a scan: the first that it has set off.
  std::optional<int> check(const Plant& plant);
  /// After a change of program. Those whose rung or values have gone are removed.
  void follow(const Plant& plant, std::size_t station, const Program& before);

 private:
  struct Armed : Breakpoint {
    std::vector<Condition> clauses{};
  };

  static void read_condition(const Plant& plant, Armed& armed);
  static std::vector<bool> look(const Plant& plant, const Armed& armed);

  std::vector<Armed> armed_;
  int last_id_ = 0;
};

}  // namespace hashigo::monitor
