// What `restore` does: it sets latched values by the names that a state file has for them.
#pragma once

#include <map>

#include "engine/latches.hpp"
#include "plant/plant.hpp"

namespace hashigo {

/// Some such values, which may be of several PLCs.
class StoredValues {
 public:
  /// Each clause is NAME=VALUE. Throws Problem.
  StoredValues(const Plant& plant, const std::vector<std::string_view>& clauses);

  /// Throws Problem for a PLC that has scanned since it was started.
  void restore(Plant& plant) const;

 private:
  struct Value {
    /// Its place among the latches of its PLC.
    std::size_t area = 0;
    int index = 0;
    Number number;
  };

  /// By station.
  std::map<std::size_t, std::vector<Value>> values_;
};

}  // namespace hashigo
