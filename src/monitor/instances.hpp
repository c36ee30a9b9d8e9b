// The instances of a program's function blocks, by name and by where their variables lie.
#pragma once

#include <map>

#include "language/program.hpp"

namespace hashigo::monitor {

class Instances {
 public:
  struct Entry {
    std::string name;
    std::string block;
    Offset variables = 0;
  };

  explicit Instances(const Program& program);

  // Each gives null if there is none.
  const Entry* named(const std::string& name) const;
  /// The one that a statement was written for; in a shared body, the one whose variables lie at `running`.
  const Entry* of(StatementIndex index, std::optional<Offset> running = {}) const;
  /// The same within a scan, from the memory of that moment.
  const Entry* running_at(StatementIndex index, const Memory& memory) const;
  /// Those that a value is a variable of, the innermost last.
  std::vector<const Entry*> around(const std::string& value) const;
  /// Whether a statement, which must be one of that instance's block, stands for that instance. For one that
  /// nothing calls, the block's first body does.
  bool stands_for(StatementIndex index, const Entry& instance) const;
  bool has_shared_body(const std::string& block) const;

 private:
  bool holds_block(const DataType& type);
  void walk(const DataType& type, const std::string& name, Offset offset);

  const Program& program_;
  /// Of each unit.
  std::map<std::string, std::vector<const UnitBody*>> bodies_;
  std::map<const DataType*, bool> holds_block_;
  std::map<std::string, Entry> by_name_;
  std::map<std::pair<std::string, Offset>, const Entry*> by_place_;
};

}  // namespace hashigo::monitor
