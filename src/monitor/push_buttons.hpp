// The inputs that the monitor's clients hold pushed. They are kept here and not in the page, so that an input
// goes back to rest whatever becomes of whoever pushed it.
#pragma once

#include <set>

#include "plant/plant.hpp"

namespace hashigo::monitor {

/// Each method gives the writes that are due.
class PushButtons {
 public:
  /// Inverts an input's terminal. Throws Problem for any other value, and for an input that is forced.
  std::vector<Stimulus> push(const Plant& plant, const PlantValue& input, int client);
  /// Of that input, or of all that the client holds.
  std::vector<Stimulus> let_go(int client, const PlantValue* input = nullptr);
  /// An input stays pushed until the program has seen it, however short the push.
  std::vector<Stimulus> after_scan(const Plant& plant);

 private:
  struct Pushed {
    Assignment at_rest;
    std::set<int> clients;
    /// By then, every task will have run.
    Duration seen_at{};
    bool is_seen = false;
  };

  std::vector<Stimulus> take_released();

  std::vector<Pushed> pushed_;
};

}  // namespace hashigo::monitor
