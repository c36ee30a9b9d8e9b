// The part of Symbols that turns declarations into types and members.

#include <algorithm>
#include <array>
#include <map>

#include "language/iec/expressions.hpp"
#include "text/spelling.hpp"

namespace hashigo::iec {
namespace {

using Kind = DataType::Kind;

const DataType& unknown_type() {
  static const DataType type;
  return type;
}

/// The greatest of the steps that the names in a value have, or 0.
std::size_t last_step(const Expr& value, const std::map<std::string, std::size_t>& steps) {
  const auto found = value.kind == Expr::Kind::name ? steps.find(upper(value.token.text)) : steps.end();
  std::size_t step = found == steps.end() ? 0 : found->second;
  for (const Expr& operand : value.operands) step = std::max(step, last_step(operand, steps));
  return step;
}

/// Constants come first, since an array above them may need one. One that needs a variable, as SIZEOF does,
/// comes straight after that.
std::vector<const Declaration*> in_order_of_need(const Unit& unit) {
  const auto is_constant = [](const Declaration& one) {
    return one.is_constant && one.section == Section::local;
  };
  std::map<std::string, std::size_t> steps;
  std::multimap<std::size_t, const Declaration*> by_step;
  for (const Declaration& one : unit.variables) {
    if (is_constant(one)) continue;
    const std::size_t step = by_step.size() + 1;
    if (!one.is_external) steps[upper(one.name.text)] = step;
    by_step.emplace(step, &one);
  }
  for (const Declaration& one : unit.variables) {
    if (!is_constant(one)) continue;
    const std::size_t step = one.initial ? last_step(*one.initial, steps) : 0;
    steps[upper(one.name.text)] = step;
    by_step.emplace(step, &one);
  }
  std::vector<const Declaration*> order;
  for (const auto& [step, one] : by_step) order.push_back(one);
  return order;
}

// About what these cost the compiler.
constexpr std::uint64_t bytes_per_name = 80;
std::uint64_t bytes_for(const Member& member) {
  return sizeof member + 2 * member.name.size() + member.initial.size();
}

}  // namespace

void Symbols::check_size(std::uint64_t size, std::uint64_t parts, int depth) {
  if (size > most_data)
    throw Problem("this comes to {} bytes, and all variables together can have {} MB", size,
                  most_data >> 20U);
  if (parts > most_parts)
    throw Problem("this comes to {} parts, and all variables together can have {}", parts, most_parts);
  if (depth > deepest_nesting)
    throw Problem("types lie within each other more than {} deep here", deepest_nesting);
}

DataType& Symbols::keep(DataType type) {
  std::uint64_t bytes = sizeof type + type.name.size() + type.initial.size();
  for (const Member& member : type.members) bytes += bytes_for(member);
  for (const auto& [name, number] : type.names) bytes += bytes_per_name + name.size();
  compiler_.budget.spend(bytes);
  return compiler_.variables.types.emplace_back(std::move(type));
}

template <class Made, class Make>
const Made* Symbols::work_out(Lazy<Made>& lazy, std::string_view name, Make make) {
  if (lazy.is_in_progress) throw Problem("{} depends on itself", name);
  if (lazy.made != nullptr) return lazy.made;
  if (depth_ == deepest_nesting)
    throw Problem("declarations depend on each other more than {} deep here", deepest_nesting);
  lazy.is_in_progress = true;
  ++depth_;
  lazy.made = make();
  --depth_;
  lazy.is_in_progress = false;
  return lazy.made;
}

const Member* Symbols::global(std::string_view name) {
  const auto found = globals_.find(upper(name));
  if (found == globals_.end()) return nullptr;
  const Declaration* declaration = found->second.declaration;
  return work_out(found->second, name, [&] {
    return add_member(compiler_.variables.globals, *declaration, {declaration->source});
  });
}

const DataType* Symbols::type(std::string_view name) {
  if (const DataType* simple = elementary_type(name)) return &compiler_.values.on_model(simple);
  if (const Block* standard = block(name)) return &standard->type;
  if (const Unit* own = unit(name); own != nullptr && own->kind == Unit::Kind::block) return &frame_of(*own);
  const auto found = types_.find(upper(name));
  if (found == types_.end()) {
    const auto offered = library_types_.find(upper(name));
    return offered == library_types_.end() ? pin_type(name) : offered->second;
  }
  const Declaration& declaration = *found->second.declaration;
  return work_out(found->second, name, [&] {
    const DataType* made = &unknown_type();
    if (declaration.is_broken) return made;
    compiler_.attempt(declaration.source, declaration.name, [&] {
      const Scope scope{declaration.source};
      const DataType& plain = type_from(declaration.type, scope, std::string(declaration.name.text));
      made = &plain;
      if (!declaration.initial) return;
      if (plain.kind == Kind::block)
        throw Problem("a block takes its initial values where an instance is declared");
      // Its initial value may name its own values.
      found->second = {&declaration, made};
      Member sample{"", &plain};
      set_initial(sample, *declaration.initial, scope);
      DataType& with_initial = keep(plain);
      with_initial.initial = std::move(sample.initial);
      made = &with_initial;
      if (const Subrange* range = subrange(plain)) subranges_[made] = *range;
    });
    return made;
  });
}

const DataType& Symbols::frame_of(const Unit& one) {
  return *work_out(frames_[&one], one.name, [&] {
    DataType& frame = keep({Kind::block, one.name});
    owners_[&frame] = &one;
    for (const Declaration* variable : in_order_of_need(one)) {
      if (!variable->is_external)
        add_member(frame, *variable, {variable->source, &one, Value::at(frame, nowhere)});
      else if (!globals_.contains(upper(variable->name.text)))
        compiler_.emit.report(
            {Severity::error, locate(variable->source, variable->name.text),
             fmt::format("there is no global called {}: declare it in VAR_GLOBAL", variable->name.text)});
    }
    if (computed_initials_.contains(&one))
      frame.add({std::string(started), &elementary("BOOL"), 0, Section::hidden});
    return &frame;
  });
}

const DataType& Symbols::type_from(const TypeSpec& spec, const Scope& scope, const std::string& name) {
  Expressions expressions(compiler_, scope);
  return *expressions.blame(spec.token, [&]() -> const DataType* {
    const Budget::Descent descent(compiler_.budget);
    if (spec.kind == TypeSpec::Kind::array) return &array_from(spec, scope);
    if (spec.kind == TypeSpec::Kind::enumeration) return &enumeration_from(spec, scope, name);
    if (spec.kind == TypeSpec::Kind::structure || spec.kind == TypeSpec::Kind::overlay)
      return &structure_from(spec, scope, name);
    if (spec.kind == TypeSpec::Kind::pointer || spec.kind == TypeSpec::Kind::reference)
      return &pointer_from(spec, scope, name);
    if (spec.kind == TypeSpec::Kind::subrange) return &subrange_from(spec, scope);
    if (!spec.sizes.empty())
      return &compiler_.values.string_type(
          static_cast<Offset>(expressions.constant_between(spec.sizes.front(), 1, longest_string)),
          spec.token.is("WSTRING"));
    return &named_type(spec);
  });
}

const DataType& Symbols::named_type(const TypeSpec& spec) {
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 5> synonyms{
      {{"BIT", "BOOL"}, {"__XWORD", "DWORD"}, {"PVOID", "DWORD"}, {"__UXINT", "UDINT"}, {"__XINT", "DINT"}}};
  const DataType* found = type(spec.token.text);
  for (const auto& [word, meaning] : synonyms)
    found = found == nullptr && spec.token.is(word) ? type(meaning) : found;
  if (found == nullptr && !spec.library.text.empty())
    throw Problem("{} of the library {} is not emulated", spec.token.text, spec.library.text);
  if (found == nullptr) throw Problem("{}", explain_unknown_type(spec.token.text));
  if (found->kind == Kind::unknown) throw AlreadyReported{};
  return *found;
}

void Symbols::set_lifetime(Member& member, const Declaration& declaration, const Scope& scope) const {
  member.is_constant = declaration.is_constant && declaration.section == Section::local;
  if (member.is_constant || (!declaration.is_retained && !declaration.is_persistent)) return;
  if (scope.is_in(Unit::Kind::function) || member.section == Section::in_out ||
      member.section == Section::temporary)
    throw Problem("{} lasts for only one call, so it cannot be retained", member.name);
  member.is_persistent = declaration.is_persistent;
  // Where the two words differ, only RETAIN outlasts a power cut.
  member.is_retained = declaration.is_retained || !compiler_.model.rules.has_persistent;
}

void Symbols::set_start(Member& member, const DataType& owner, const Declaration& declaration,
                        const Scope& scope) {
  if (!declaration.initial) {
    if (member.is_constant) member.initial = initial_bytes(member);
    return;
  }
  const bool may_be_computed = scope.unit != nullptr && scope.unit->list.empty() &&
                               owner.kind == Kind::block && !member.is_constant && !member.is_retained &&
                               !member.is_persistent && member.section != Section::input;
  if (may_be_computed && is_computed(*declaration.initial, scope))
    return computed_initials_[scope.unit].push_back(&declaration);
  set_initial(member, *declaration.initial, scope);
}

/// For what does not lie within its owner.
void Symbols::set_place(Member& member, const DataType& owner, const Declaration& declaration,
                        const Scope& scope) {
  if (declaration.place) {
    if ((member.is_constant || owner.kind == Kind::structure) && &owner != &compiler_.variables.globals)
      throw Problem("only a variable can be placed on a device");
    place(member, *declaration.place, scope);
  }
  if (declaration.is_static && scope.is_in(Unit::Kind::function))
    statics_.insert(scope.unit->name + '.' + member.name);
  // All the instances of a block share its VAR_STAT.
  const bool is_shared = declaration.is_static && scope.is_in(Unit::Kind::block) && !member.is_placed;
  if (member.is_constant) {
    member.offset = compiler_.emit.constant(member.initial.data(), member.initial.size());
  } else if (is_shared) {
    member.offset = compiler_.emit.permanent(member.type->size);
    lay_over(member, compiler_.program.memory.at(member.offset));
  }
  member.is_placed = member.is_placed || member.is_constant || is_shared;
}

const Member* Symbols::add_member(DataType& owner, const Declaration& declaration, const Scope& scope) {
  Member member{std::string(declaration.name.word()), &unknown_type(), 0, declaration.section};
  member.list = declaration.list;
  const Location location = compiler_.emit.location = locate(scope.source, declaration.name.text);
  if (const Member* twin = owner.find(member.name)) {
    compiler_.diagnostics.error(location,
                                fmt::format("{} is declared twice here: choose another name", member.name));
    return twin;
  }
  const bool is_sound = !declaration.is_broken && compiler_.attempt(scope.source, declaration.name, [&] {
    const bool is_in_out = member.section == Section::in_out;
    const DataType& type = is_in_out ? in_out_type(declaration, scope)
                                     : type_from(declaration.type, scope, "the type of " + member.name);
    check_size(std::uint64_t{owner.size} + type.size,
               owner.parts_within + (is_in_out ? 1 : type.part_count()), type.depth + 1);
    member.type = &type;
    set_lifetime(member, declaration, scope);
    if (is_in_out && (declaration.initial || declaration.place))
      throw Problem("an in-out is the caller's variable, so it has no value or device of its own");
    set_start(member, owner, declaration, scope);
    set_place(member, owner, declaration, scope);
    const bool is_variable = owner.kind == Kind::block || &owner == &compiler_.variables.globals;
    if (is_variable && !member.name.starts_with('%') && compiler_.model.has_device(member.name))
      compiler_.diagnostics.warning(
          location,
          fmt::format("{} is a device too: here the variable hides it, but LeadStudio may refuse the name",
                      member.name));
  });
  if (!is_sound && member.is_constant) member = {member.name, &unknown_type()};
  if (!takes_any_length(*member.type)) return &owner.add(std::move(member));
  const std::string name = owner.add(std::move(member)).name;
  for (const char* part : {"(count)", "(first)"})
    owner.add({name + part, &elementary("DINT"), 0, Section::hidden});
  return owner.find(name);
}

}  // namespace hashigo::iec
