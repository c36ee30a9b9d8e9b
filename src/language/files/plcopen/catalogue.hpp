// The types of a project's variables, as far as a diagram needs them to declare a variable for a wire.
#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>

namespace hashigo::files::plcopen {

/// Types are as Structured Text spells them. All keys are in capitals.
struct Catalogue {
  /// A unit, a structure or a global list.
  struct Owner {
    std::map<std::string, std::string> types;
    /// The first BOOL input and output, through which the power of a rung passes.
    std::string power_input;
    std::string power_output;
  };

  /// It knows the standard blocks.
  Catalogue();

  /// Null for what the project does not declare.
  const Owner* find(std::string_view name) const;
  /// Of a literal, or of a variable or a part of one as a unit sees it; or nothing.
  std::string type_of(std::string_view expression, std::string_view unit) const;
  std::string type_of_member(std::string_view owner, std::string_view member) const;

  /// All globals belong to the owner with no name.
  std::map<std::string, Owner> owners;
  std::map<std::string, std::string> aliases;
  std::set<std::string> functions;
};

/// It is a name, an address or a part of one, which a list can take as an operand.
bool is_plain_operand(std::string_view expression);

}  // namespace hashigo::files::plcopen
