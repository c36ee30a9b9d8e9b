// Seeded random programs that use all that the engines do in line, at the edges of every type.
#pragma once

#include <random>
#include <string>
#include <vector>

namespace hashigo::test {

class Dice {
 public:
  explicit Dice(unsigned seed) : random_(seed) {}

  int below(int count) { return static_cast<int>(random_() % static_cast<unsigned>(count)); }
  std::string one_of(const std::vector<std::string>& choices) { return choices[random_() % choices.size()]; }

 private:
  std::mt19937 random_;
};

/// How many a test tries. HASHIGO_SEEDS asks for more.
unsigned seeds();

/// Each has all the operands of the one before it, and more.
enum class Controller : std::uint8_t { kewei, fx2n, fx3u };

/// Both read X0 to X7. One that is `calm` changes things mostly on edges and timers, so that it comes to
/// rest.
std::string random_list(Dice& dice, Controller controller, bool is_calm);
std::string random_text(Dice& dice, bool is_calm);

}  // namespace hashigo::test
