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

/// Whether what follows a name is an index, perhaps members too, and then :=.
bool is_assigned_by_index(std::string_view rest) {
  int depth = 0;
  for (; !rest.empty() && (depth > 0 || rest.find_first_of(":;,()=<>+-*/") != 0); rest.remove_prefix(1))
    depth += rest.front() == '[' ? 1 : rest.front() == ']' ? -1 : 0;
  return rest.starts_with(":=");
}

/// Finds what the uses of devices leave out: a variable, by its place in an operand or its name in a line.
class VariableSearch {
 public:
  VariableSearch(const Atlas& atlas, const ValueRef& value, std::vector<Occurrence>& found)
      : atlas_(atlas), value_(value), found_(found), owners_(atlas.instances.around(value.name)) {}

  void run() {
    const auto& statements = atlas_.program().statements;
    for (index_ = 0; index_ < statements.size(); ++index_) {
      const Statement& statement = statements[index_];
      const UnitBody* body = atlas_.program().body_at(index_);
      if (std::exchange(body_, body) != body) enter_body();
      if (statement.starts_statement || !statement.spelling.empty()) look_at_words(statement);
      for (std::size_t i = 0; i < statement.operands.size(); ++i) {
        const Operand& operand = statement.operands[i];
        const bool goes_by_name = value_.shape != ValueRef::Shape::whole || owner_ != nullptr;
        if (operand.variable && (operand.argument == value_.offset ||
                                 (goes_by_name && is_named(operand.text, statement.location))))
          add(statement.form->parameters[i].access, own_kind(), effect_of(statement));
      }
    }
  }

 private:
  void enter_body() {
    const auto owner = std::ranges::find_if(
        owners_, [&](const Instances::Entry* one) { return atlas_.instances.stands_for(index_, *one); });
    owner_ = owner == owners_.end() ? nullptr : *owner;
    name_in_block_ = owner_ == nullptr ? "" : '@' + owner_->block + value_.name.substr(owner_->name.size());
  }

  Occurrence::Kind own_kind() const {
    return owner_ == nullptr ? Occurrence::Kind::plain : Occurrence::Kind::in_block;
  }

  void add(Access access, Occurrence::Kind kind, Effect effect = Effect::any) {
    found_.push_back(
        {index_, access, effect, kind, owner_ != nullptr ? owner_ : atlas_.instances.of(index_)});
  }

  bool is_it(const std::string& name) const {
    return !name.empty() && (name == value_.name || name == name_in_block_);
  }
  bool is_named(std::string_view text, const Location& place) const {
    return is_it(atlas_.diagram.words().value_of(text, place));
  }

  /// Whether that word names an array that the value lies in.
  bool is_its_array(std::string_view word, const Location& place) const {
    const std::string& name = value_.name;
    for (auto bracket = name.find('['); bracket != std::string::npos; bracket = name.find('[', bracket + 1)) {
      if (is_named(fmt::format("{}{}", word, name.substr(bracket)), place)) return true;
    }
    return false;
  }

  void look_at_words(const Statement& statement) {
    const Location& place = statement.location;
    const std::string_view line = place.source->line(place.line);
    const auto& words = atlas_.diagram.words().of(*place.source, place.line);
    const std::string_view member = std::string_view(value_.name).substr(value_.name.rfind('.') + 1);
    // A function of a list leaves its result in its last operand.
    const bool has_result = statement.form->role == Role::section && !statement.is_generated &&
                            line.find('(') == std::string_view::npos;
    const auto last = std::find_if(words.rbegin(), words.rend(),
                                   [](const auto& word) { return word.kind != ladder::Word::Kind::comment; });
    for (const ladder::Word& word : words) {
      if (word.kind != ladder::Word::Kind::name) continue;
      const std::string_view rest = trim({word.text.end(), line.end()});
      if (is_it(word.value)) {
        add(word.is_written || (has_result && &word == &*last) ? Access::write : Access::read, own_kind());
      } else if (word.value.empty() && rest.starts_with('[')) {
        if (is_its_array(word.text, place))
          add(is_assigned_by_index(rest) ? Access::write : Access::read, Occurrence::Kind::near_index);
      } else if (word.value.empty() && member.size() < value_.name.size()) {
        // A call writes the pins of its instance.
        if (is_named(fmt::format("{}.{}", word.text, member), place))
          add(Access::write, Occurrence::Kind::call);
      }
    }
  }

  const Atlas& atlas_;
  const ValueRef& value_;
  std::vector<Occurrence>& found_;
  /// The instances that the value is part of.
  std::vector<const Instances::Entry*> owners_;

  StatementIndex index_ = 0;
  const UnitBody* body_ = nullptr;
  /// The one of them that this body stands for, and the value's name in its source.
  const Instances::Entry* owner_ = nullptr;
  std::string name_in_block_;
};

/// Nothing for a use that is too unlikely to reach that extent.
std::optional<Occurrence::Kind> kind_of(const review::Use& use, Extent extent) {
  using enum Occurrence::Kind;
  if (!use.is_uncertain) return plain;
  if (use.statement->is_generated) return near_index;
  const auto& operands = use.statement->operands;
  const bool starts_there = std::ranges::any_of(operands, [&](const Operand& operand) {
    return operand.address.device != nullptr && extent.contains(operand.address.offset());
  });
  if (!use.is_implied &&
      std::ranges::any_of(operands, [](const Operand& one) { return one.index.has_value(); }))
    return starts_there ? near_index : far_index;
  return starts_there ? std::optional(plain) : std::nullopt;
}

/// The file of the program that `edited` is a later version of. PLCopen XML gives two of one name.
SourcePtr earlier_version(const Program& program, const Source& edited) {
  SourcePtr found;
  for (const SourcePtr& source : program.sources) {
    if (source->name() == edited.name() &&
        (!found || source->is_structured_text() == edited.is_structured_text()))
      found = source;
  }
  return found;
}

}  // namespace

Effect effect_of(const Statement& statement) {
  const Form& form = *statement.form;
  if (form.clears) return Effect::turns_off;
  if (statement.is_generated || form.logic == nullptr) return Effect::any;
  return !form.logic(false, true, false)  ? Effect::coil
         : form.logic(true, false, false) ? Effect::turns_on
                                          : Effect::turns_off;
}

std::vector<Occurrence> Atlas::occurrences_of(const ValueRef& value) const {
  const Extent extent = extent_of(*program().model, value);
  std::vector<Occurrence> found;
  for (const review::Use& use : uses) {
    const bool is_other_bit =
        use.bit >= 0 && value.shape == ValueRef::Shape::bit_of_word &&
        8 * use.first.offset() + static_cast<Offset>(use.bit) != 8 * value.offset + value.bits;
    if (use.statement == nullptr || !use.extent().overlaps(extent) || is_other_bit) continue;
    const auto index = static_cast<StatementIndex>(use.statement - program().statements.data());
    if (const auto kind = kind_of(use, extent))
      found.push_back({index, use.access, use.effect, *kind, instances.of(index)});
  }
  if (value.data_type && value.address.device == nullptr) VariableSearch(*this, value, found).run();

  const auto key = [&](const Occurrence& one) {
    return std::tuple(diagram.row_of(one.statement), program().statements[one.statement].location.line,
                      one.access, one.instance == nullptr ? "" : std::string_view(one.instance->name));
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

std::string Atlas::plain_name(const std::string& name, const Instances::Entry* instance) const {
  if (!name.starts_with('@')) return name;
  const std::size_t dot = name.find('.');
  const std::string block = name.substr(1, dot - 1);
  const bool is_given = instance != nullptr && instance->block == block;
  return (is_given ? instance->name : diagram.words().instances().at(block).front()) + name.substr(dot);
}

std::optional<std::size_t> Atlas::row_before_edit(const Location& place) const {
  const SourcePtr running = earlier_version(program(), *place.source);
  if (!running || place.line < 1) return std::nullopt;
  // A file that could not be made a plain list is compared as its user wrote it.
  const auto original_of = [](const SourcePtr& source) { return Location{source}.original().source; };
  const bool are_rewritten = original_of(running) != running && original_of(place.source) != place.source;
  const auto compared = [&](const Location& one) { return are_rewritten ? one : one.original(); };
  const Location wanted = compared(place);
  const SourcePtr before = compared({running}).source;
  auto edit = edits_.find(before.get());
  if (edit == edits_.end() || edit->second.after() != wanted.source)
    edit = edits_.insert_or_assign(before.get(), EditedFile(before, wanted.source)).first;
  const auto lines = edit->second.origin_of(wanted.line);
  const auto& all = diagram.rows();
  const auto row = std::ranges::find_if(all, [&](const ladder::Row& one) {
    return lines && one.kind != ladder::Row::Kind::title && one.location.source == running &&
           compared(one.location).line <= lines->first &&
           compared({running, one.last_line}).line >= lines->last;
  });
  return row == all.end() ? std::nullopt : std::optional(static_cast<std::size_t>(row - all.begin()));
}

}  // namespace hashigo::monitor
