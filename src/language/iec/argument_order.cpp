// Matching the arguments of a call to the inputs of a function that is not the program's own.

#include <algorithm>

#include "language/iec/standard_functions.hpp"
#include "text/spelling.hpp"

namespace hashigo::iec {
namespace {

/// Which input has that name, in the function's own words or in a library's; past all of them if none has.
std::size_t input_position(const Model& model, std::string_view function,
                           const std::vector<std::string>& names, const std::string& wanted) {
  const auto is_it = [&](std::string_view name) { return upper(name) == wanted; };
  if (const auto own = std::ranges::find_if(names, is_it); own != names.end())
    return static_cast<std::size_t>(own - names.begin());
  for (const Mention& library : model.libraries) {
    for (const InputNames& other : library_named(library.name)->input_names) {
      if (other.function != function) continue;
      const auto others = split(other.names, " ");
      if (const auto found = std::ranges::find_if(others, is_it); found != others.end())
        return static_cast<std::size_t>(found - others.begin());
    }
  }
  return names.size();
}

}  // namespace

std::vector<const Expr*> ordered_arguments(const Model& model, const Expr& call, std::string_view inputs) {
  const std::string function = upper(call.token.text);
  const auto arguments = std::span(call.operands).subspan(1);
  std::vector<std::string> names;
  for (const std::string_view name : split(inputs, " .")) names.emplace_back(name);
  const bool takes_more = inputs.ends_with("...");
  if (arguments.size() < names.size() || (arguments.size() > names.size() && !takes_more))
    throw Problem("{} takes {}{}, not {}: {}({})", function, takes_more ? "at least " : "",
                  counted(std::ssize(names), "argument"), arguments.size(), function, joined(names, ", "));
  while (names.size() < arguments.size())
    names.push_back(fmt::format("IN{}", *parse_integer(names.back().substr(2)) + 1));
  std::vector<const Expr*> given(arguments.size());
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const Expr& argument = arguments[i];
    const bool is_named = argument.kind == Expr::Kind::input && !argument.operands.empty();
    const auto position = is_named ? input_position(model, function, names, upper(argument.token.text)) : i;
    if (position >= names.size() || given[position] != nullptr)
      throw Problem("{} takes each of {} once", function, listed(names, "and"));
    given[position] = is_named ? &argument.operands.front() : &argument;
  }
  return given;
}

}  // namespace hashigo::iec
