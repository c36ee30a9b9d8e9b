// Two reasons why an input does not do what its user expects: a pulse was too short for the input filter, or
// a value was set that something in the plant drives. Each is told once for an input.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "devices/value.hpp"
#include "engine/input_lines.hpp"
#include "language/program.hpp"
#include "text/diagnostic.hpp"

namespace hashigo {

class InputWarnings {
 public:
  /// `driver` starts a sentence, as "a wire" does.
  void add_input(const Model& model, int input, std::string_view driver);
  void add_process(const Address& target, std::string_view name);

  /// For a value that is set from outside.
  void note_write(const ValueRef& target);
  /// Around a client's requests. A block that is written back as it was read is no reason to warn.
  void before_requests(const Memory& memory) {
    for (Driven& one : driven_) one.before = one.read(memory);
  }
  void after_requests(const Memory& memory) {
    for (Driven& one : driven_) one.is_written = one.is_written || one.before != one.read(memory);
  }

  /// Those that are new since the last call.
  std::vector<Diagnostic> take(const Program& program, const InputLines& lines);
  /// For a change of program, which may use an input in another way.
  void forget_pulses() { told_pulses_.clear(); }

 private:
  struct Driven {
    /// As a user names it, and where its driver writes it.
    ValueRef value;
    Extent place;
    std::string message;
    int before = 0;
    bool is_written = false;
    bool is_told = false;

    int read(const Memory& memory) const {
      return place.size == 1 ? *memory.at(place.offset) : memory.get<std::int16_t>(place.offset);
    }
  };

  std::vector<Driven> driven_;
  std::set<int> told_pulses_;
};

}  // namespace hashigo
