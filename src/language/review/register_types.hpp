// What kind of value a data register holds. A list declares none, so this is told from how it is used.
#pragma once

#include <map>
#include <set>

#include "language/review/uses.hpp"

namespace hashigo::review {

class RegisterTypes {
 public:
  /// With no program, it knows only the model's own 32-bit registers.
  RegisterTypes(const Model& model, const Program* program);

  /// Of the value that starts at a device. It is the device's own type if nothing says otherwise.
  Type type_of(const Address& device) const;
  /// It is an upper word of a longer value, and nothing uses it by itself.
  bool is_upper_word(const Address& device) const;

 private:
  void add_uses(const Program& program);
  void follow_copies(const Program& program);
  /// A float wins over a whole number, and a longer value over a shorter one.
  void note(Offset first, Type type);

  std::map<Offset, Type> types_;
  /// The registers that some instruction takes as 16 bits, and those that one writes so.
  std::set<Offset> used_alone_;
  std::set<Offset> written_alone_;
  /// Where a 32-bit instruction calculates with a whole number.
  std::set<Offset> calculated_;
};

}  // namespace hashigo::review
