#include "monitor/atlas.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "text/spelling.hpp"

namespace hashigo::monitor {
namespace {

using review::Effect;

Extent extent_of(const Model& model, const ValueRef& value) {
  if (value.shape == ValueRef::Shape::bit_group) return {value.offset, value.bits};
  if (value.shape == ValueRef::Shape::bit_of_word) return {value.offset + value.bits / 8, 1};
  if (value.address.device == nullptr) return {value.offset, size_of(value.type)};
  // A timer is known by its contact.
  const Address whole = review::whole_device(model, value.address);
  return whole.device == value.address.device ? Extent{value.offset, size_of(value.type)}
                                              : Extent{whole.offset(), 1};
}

Effect effect_of(const Form& form) {
  if (form.logic == nullptr) return Effect::any;
  return !form.logic(false, true, false)  ? Effect::coil
         : form.logic(true, false, false) ? Effect::turns_on
                                          : Effect::turns_off;
}

/// Finds what the uses of devices leave out: a variable, by its place in an operand or its name in a line.
class VariableSearch {
 public:
  VariableSearch(const Atlas& atlas, const ValueRef& value, std::vector<Occurrence>& found)
      : atlas_(atlas), value_(value), found_(found), names_{value.name} {
    for (const auto& [block, instances] : atlas.diagram.words().instances()) {
      for (const std::string& instance : instances) {
        if (value.name.starts_with(instance + '.'))
          names_.push_back('@' + block + value.name.substr(instance.size()));
      }
    }
  }

  void run() {
    const auto& statements = atlas_.program().statements;
    for (StatementIndex index = 0; index < statements.size(); ++index) {
      const Statement& statement = statements[index];
      if (statement.starts_statement || !statement.spelling.empty()) look_at_words(index);
      for (std::size_t i = 0; i < statement.operands.size(); ++i) {
        const Operand& operand = statement.operands[i];
        if (operand.variable &&
            (operand.argument == value_.offset || is_named(operand.text, statement.location)))
          found_.push_back({index, statement.form->parameters[i].access, effect_of(*statement.form)});
      }
    }
  }

 private:
  bool is_named(std::string_view text, const Location& place) const {
    return value_.shape != ValueRef::Shape::whole &&
           atlas_.diagram.words().value_of(text, place) == value_.name;
  }

  void look_at_words(StatementIndex index) {
    const Statement& statement = atlas_.program().statements[index];
    const Location& place = statement.location;
    const auto& words = atlas_.diagram.words().of(*place.source, place.line);
    const std::string_view member = std::string_view(value_.name).substr(value_.name.rfind('.') + 1);
    // A function of a list leaves its result in its last operand.
    const bool has_result = statement.form->role == Role::section && !statement.is_generated &&
                            place.source->line(place.line).find('(') == std::string_view::npos;
    const auto last = std::find_if(words.rbegin(), words.rend(),
                                   [](const auto& word) { return word.kind != ladder::Word::Kind::comment; });
    for (const ladder::Word& word : words) {
      if (word.kind != ladder::Word::Kind::name) continue;
      if (std::ranges::count(names_, word.value) > 0) {
        found_.push_back(
            {index, word.is_written || (has_result && &word == &*last) ? Access::write : Access::read});
      } else if (word.value.empty() && member.size() < value_.name.size()) {
        // A call writes the pins of its instance.
        const std::string pin =
            atlas_.diagram.words().value_of(fmt::format("{}.{}", word.text, member), place);
        if (std::ranges::count(names_, pin) > 0) found_.push_back({index, Access::write});
      }
    }
  }

  const Atlas& atlas_;
  const ValueRef& value_;
  std::vector<Occurrence>& found_;
  /// As lines may know it.
  std::vector<std::string> names_;
};

}  // namespace

std::vector<Occurrence> Atlas::occurrences_of(const ValueRef& value) const {
  const Extent extent = extent_of(*program().model, value);
  std::vector<Occurrence> found;
  for (const review::Use& use : uses) {
    const bool is_other_bit =
        use.bit >= 0 && value.shape == ValueRef::Shape::bit_of_word &&
        8 * use.first.offset() + static_cast<Offset>(use.bit) != 8 * value.offset + value.bits;
    // An index may reach anything, so only the device that it starts from counts.
    const bool is_far =
        use.is_uncertain && use.statement != nullptr &&
        std::ranges::none_of(use.statement->operands, [&](const Operand& operand) {
          return operand.address.device != nullptr && extent.contains(operand.address.offset());
        });
    if (use.statement != nullptr && use.extent().overlaps(extent) && !is_other_bit && !is_far)
      found.push_back(
          {static_cast<StatementIndex>(use.statement - program().statements.data()), use.access, use.effect});
  }
  if (value.data_type && value.address.device == nullptr) VariableSearch(*this, value, found).run();

  // The source of a block has statements for each instance.
  const auto key = [&](const Occurrence& one) {
    return std::tuple(diagram.row_of(one.statement), program().statements[one.statement].location.line,
                      one.access);
  };
  std::ranges::stable_sort(found, {}, key);
  const auto repeats = std::ranges::unique(found, {}, key);
  found.erase(repeats.begin(), repeats.end());
  return found;
}

std::string Atlas::comment_of(const ValueRef& value) const {
  std::string comment(program().comment_of(value.name));
  if (comment.empty()) comment = diagram.words().description_of(value.name);
  if (!comment.empty() || value.address.device == nullptr) return comment;
  comment = program().comment_of(value.address.name());
  if (!comment.empty() || value.data_type || !program().variables) return comment;
  const bool is_bit = value.name.starts_with('%') && value.shape == ValueRef::Shape::bit_of_word;
  const int bit = is_bit ? static_cast<int>(value.bits) : -1;
  const auto look_in = [&](const DataType& owner) {
    for (const Member& member : owner.members) {
      if (member.is_placed && member.offset == value.offset && member.bit == bit && comment.empty())
        comment = member.name;
    }
  };
  look_in(program().variables->globals);
  for (const Member& unit : program().variables->globals.members) look_in(*unit.type);
  return comment;
}

std::string Atlas::plain_name(const std::string& name) const {
  if (!name.starts_with('@')) return name;
  const std::size_t dot = name.find('.');
  return diagram.words().instances().at(name.substr(1, dot - 1)).front() + name.substr(dot);
}

}  // namespace hashigo::monitor
