// Collecting a program's names, and giving its variables their memory.

#include <algorithm>

#include "language/iec/compiler.hpp"
#include "text/spelling.hpp"

namespace hashigo::iec {
namespace {

std::string saved_name(const CamSetup& cam) { return cam.name + "(saved)"; }

}  // namespace

void Symbols::claim_name(const SourcePtr& source, const Token& token, std::string_view name) {
  if (elementary_type(name) != nullptr ||
      std::ranges::count(compiler_.model.blocks, upper(name), &Mention::name) > 0)
    throw Problem("{} is a standard type: choose another name", upper(name));
  const auto [entry, is_new] = claimed_.try_emplace(upper(name), locate(source, token.text));
  if (!is_new)
    throw Problem("{} is already declared at {}: choose another name", name, entry->second.file_and_line());
}

/// An instance goes among the globals, as in LeadStudio; but within a block, each instance needs its own.
void Symbols::declare_instances(Syntax& syntax, Unit& unit, std::set<std::string>& globals) {
  std::set<std::string> own;
  for (const Declaration& variable : unit.variables) own.insert(upper(variable.name.text));
  const auto is_declared = [&](std::string_view name) {
    return own.contains(upper(name)) || globals.contains(upper(name));
  };
  const auto is_block = [&](const Token& name) {
    const Unit* found = this->unit(name.text);
    return !is_declared(name.text) &&
           (block(name.text) != nullptr || (found != nullptr && found->kind == Unit::Kind::block));
  };
  for (ListItem& item : unit.list) {
    const Token word{Token::Kind::name, item.line.mnemonic};
    if (item.kind == ListItem::Kind::plain && item.line.label.empty() && item.line.operands.size() <= 1 &&
        is_block(word)) {
      // With no pins, the brackets may be left out.
      const Token name{Token::Kind::name,
                       item.line.operands.empty() ? word.text : item.line.operands.front()};
      if (std::string_view rest = name.text; next_token(rest).kind != Token::Kind::name || !rest.empty())
        continue;
      item.kind = ListItem::Kind::call;
      item.code = {{Stmt::Kind::call, word, {{Expr::Kind::call, name, {{Expr::Kind::name, name}}}}}};
      if (!item.line.operands.empty()) item.block_type = word;
    }
    if (item.kind != ListItem::Kind::call) continue;
    Expr& instance = item.code.front().parts.front().operands.front();
    if (instance.kind != Expr::Kind::name) continue;
    Declaration made{item.source, instance.token, {.token = item.block_type}};
    if (item.block_type.text.empty() && is_block(instance.token)) {
      made.type.token = instance.token;
      int number = 0;
      while (is_declared(fmt::format("{}_{}", upper(instance.token.text), number))) ++number;
      instance.token.meaning = made.name.meaning =
          made_names_.emplace_back(fmt::format("{}_{}", upper(instance.token.text), number));
    }
    if (made.type.token.text.empty() || is_declared(made.name.word())) continue;
    const bool is_local = unit.kind == Unit::Kind::block;
    (is_local ? own : globals).insert(upper(made.name.word()));
    (is_local ? unit.variables : syntax.globals).push_back(std::move(made));
  }
}

void Symbols::declare_devices(const ProgramSettings& settings) {
  Variables& variables = compiler_.variables;
  const auto structure = [&](std::string name) -> DataType& {
    return variables.types.emplace_back(DataType{DataType::Kind::structure, std::move(name)});
  };
  const auto add_global = [&](const std::string& name, const DataType& type) {
    if (const auto other = claimed_.find(upper(name)); other != claimed_.end())
      return compiler_.diagnostics.error(other->second,
                                         fmt::format("the PLC itself has a {}: choose another name", name));
    globals_[upper(name)].made = &variables.globals.add({name, &type});
  };
  const auto add_named = [&](const auto& one, const DataType& type) {
    if (!globals_.contains(upper(one.name)) || claimed_.contains(upper(one.name)))
      return add_global(one.name, type);
    compiler_.diagnostics.error(one.location, fmt::format("there are two axes or cams called {}", one.name));
  };
  for (const AxisSetup& axis : settings.motion.axes) add_named(axis, axis_ref_type());
  for (const CamSetup& cam : settings.motion.cams) {
    if (compiler_.model.motion.numbered_cam_points > 0) break;
    add_named(cam, cam_table_type());
    const DataType& bytes =
        variables.types.emplace_back(blocks::array_of(elementary("BYTE"), sizeof(CamTableRef)));
    variables.globals.add(
        {.name = saved_name(cam), .type = &bytes, .section = Section::hidden, .is_retained = true});
  }
  if (!settings.modbus_devices.empty()) {
    DataType& status = structure("ModbusDevice");
    status.add({"ErrorCode", &elementary("UINT")});
    DataType& devices = structure("DevicePOU");
    for (const std::string& name : settings.modbus_devices) devices.add({name, &status});
    add_global(devices.name, devices);
  }
  if (settings.has_nn_link) {
    DataType& status = structure("NNBusDevice");
    status.add({"Stamp", &elementary("TIME")});
    status.add({"ErrorCode", &elementary("UINT")});
    add_global(status.name, status);
  }
}

void Symbols::declare(Syntax& syntax, const ProgramSettings& settings) {
  for (const Unit& one : syntax.units) {
    if (compiler_.attempt(one.source, one.token, [&] { claim_name(one.source, one.token, one.name); }))
      units_[upper(one.name)] = &one;
  }
  qualify_globals(syntax);
  std::set<std::string> global_names;
  for (const Declaration& variable : syntax.globals) global_names.insert(upper(variable.name.text));
  for (Unit& one : syntax.units) declare_instances(syntax, one, global_names);

  const auto claim = [&](const Declaration& one) {
    return compiler_.attempt(one.source, one.name,
                             [&] { claim_name(one.source, one.name, one.name.word()); });
  };
  for (const Declaration& one : syntax.types) {
    if (!claim(one)) continue;
    types_[upper(one.name.text)].declaration = &one;
    if (one.type.kind != TypeSpec::Kind::enumeration || one.is_qualified_only) continue;
    for (const Expr& value : one.type.sizes)
      enumeration_values_.emplace(upper(value.token.text), one.name.text);
  }
  for (const Declaration& one : syntax.globals) {
    // A variable may have the name of a type, as in Motor : Motor.
    const Unit* namesake = unit(one.name.word());
    const bool names_type = types_.contains(upper(one.name.word())) ||
                            (namesake != nullptr && namesake->kind == Unit::Kind::block);
    if ((names_type && !globals_.contains(upper(one.name.word()))) || claim(one))
      globals_[upper(one.name.word())].declaration = &one;
  }
  // Members are pointed at, so they must not move.
  compiler_.variables.globals.members.reserve(syntax.globals.size() + syntax.units.size() +
                                              settings.motion.axes.size() + 2 * settings.motion.cams.size() +
                                              2);
  declare_devices(settings);

  for (const Declaration& one : syntax.types)
    compiler_.attempt(one.source, one.name, [&] { type(one.name.text); });
  for (const Declaration& one : syntax.globals)
    compiler_.attempt(one.source, one.name, [&] { global(one.name.word()); });
  for (const Unit& one : syntax.units) {
    const DataType& frame = frame_of(one);
    DataType& owner = one.kind == Unit::Kind::function ? functions_ : compiler_.variables.globals;
    if (one.kind == Unit::Kind::block || unit(one.name) != &one) continue;
    const bool fits = compiler_.attempt(one.source, one.token, [&] {
      if (owner.size + frame.size > most_data)
        throw Problem("the variables come to more than {} MB", most_data >> 20U);
    });
    static const DataType nothing{DataType::Kind::block};
    owner.add({one.name, fits ? &frame : &nothing});
  }
  for (const auto& entry : pointers_) {
    const TypeSpec& target = *std::get<const TypeSpec*>(entry);
    compiler_.attempt(std::get<SourcePtr>(entry), target.token,
                      [&] { std::get<DataType*>(entry)->element = &named_type(target); });
  }
  publish_lists();
  for (const InstanceSetting& setting : syntax.instance_settings)
    compiler_.attempt(setting.declaration.source, setting.path.front(), [&] { configure(setting); });
  allocate();
  keep_retained();
  if (!compiler_.diagnostics.has_errors()) place_axes(settings);
}

void Symbols::place_axes(const ProgramSettings& settings) {
  Program& program = compiler_.program;
  program.axes = settings.axes;
  program.motion = settings.motion;
  for (AxisSetup& axis : program.motion.axes) {
    axis.variable = global(axis.name)->offset;
    program.memory.set(axis.variable, axis.first_shown());
    if (axis.spec.kind == motion::Kind::encoder) program.axes[axis.counter].variable = axis.variable;
  }
  for (CamSetup& cam : program.motion.cams) {
    if (compiler_.model.motion.numbered_cam_points > 0) break;
    cam.variable = global(cam.name)->offset;
    cam.saved = compiler_.variables.globals.find(saved_name(cam))->offset;
    CamTableRef::write(program.memory, cam.variable, *cam.curve);
  }
}

void Symbols::allocate() {
  Variables& variables = compiler_.variables;
  Memory& memory = compiler_.program.memory;
  const Offset globals_size = (variables.globals.size + 7) / 8 * 8;
  // A POINTER TO STRING(255) may be given a shorter string, and that may be the last variable.
  const Offset size = globals_size + functions_.size + (compiler_.model.has_images() ? 256 : 0);
  variables.area = {memory.allocate(size), size};
  for (const auto& [owner, start] : {std::pair{&variables.globals, variables.area.offset},
                                     {&functions_, variables.area.offset + globals_size}}) {
    for (Member& member : owner->members) {
      if (member.is_placed) continue;
      member.offset += start;
      initialise(member, memory.at(member.offset));
    }
  }
}

void Symbols::keep_retained() {
  Program& program = compiler_.program;
  compiler_.variables.for_each_leaf(
      [&](const Leaf& leaf) {
        // A bit of a register is latched with that. Any other takes its byte along through a reset.
        const bool is_in_register = leaf.bit >= 0 && leaf.is_placed && !program.model->has_images();
        if (leaf.type->kind == DataType::Kind::pointer || is_in_register) return;
        program.latched.push_back(leaf.extent());
        program.retained.push_back(leaf);
      },
      true);
}

const Unit* Symbols::unit(std::string_view name) const {
  const auto found = units_.find(upper(name));
  return found == units_.end() ? nullptr : found->second;
}

const Unit* Symbols::unit_of(const DataType& type) const {
  const auto found = owners_.find(&type);
  return found == owners_.end() ? nullptr : found->second;
}

Symbols::Symbols(Compiler& compiler) : compiler_(compiler) {
  for (const Block* one : blocks_of(compiler.model)) blocks_[upper(one->type.name)] = one;
  for (const Mention& library : compiler.model.libraries) {
    for (const DataType* one : library_named(library.name)->types) library_types_[upper(one->name)] = one;
    for (const auto& [name, one] : library_named(library.name)->aliases) library_types_[upper(name)] = one;
  }
}

const Block* Symbols::block(std::string_view name) const {
  const auto found = blocks_.find(upper(name));
  return found == blocks_.end() || units_.contains(found->first) || types_.contains(found->first)
             ? nullptr
             : found->second;
}

const Block* Symbols::block_of(const DataType& type) const {
  const Block* found = block(type.name);
  return found != nullptr && &found->type == &type ? found : nullptr;
}

const DataType* Symbols::library_enumeration_with(std::string_view value) const {
  for (const auto& [name, one] : library_types_) {
    if (one->kind == DataType::Kind::enumeration && one->names.contains(upper(value))) return one;
  }
  return nullptr;
}

std::vector<const DataType*> Symbols::enumerations_with(std::string_view value) {
  std::vector<const DataType*> found;
  const std::string wanted = upper(value);
  for (auto [next, end] = enumeration_values_.equal_range(wanted); next != end; ++next)
    found.push_back(type(next->second));
  for (auto [next, end] = nameless_values_.equal_range(wanted); next != end; ++next)
    found.push_back(next->second);
  return found;
}

std::string Symbols::explain_unknown_type(std::string_view name) const {
  if (compiler_.model.is_missing(upper(name))) return fmt::format("{} is not emulated yet", name);
  if (upper(name) == "ANY" || upper(name).starts_with("ANY_"))
    return fmt::format("the generic type {} is not emulated: give the type itself", upper(name));
  std::vector<std::string> known = elementary_type_names();
  for (const auto& [key, one] : blocks_) known.push_back(one->type.name);
  for (const auto& [key, one] : library_types_) known.push_back(one->name);
  for (const auto& [key, lazy] : types_) known.emplace_back(lazy.declaration->name.text);
  for (const auto& [key, one] : units_) {
    if (one->kind == Unit::Kind::block) known.push_back(one->name);
  }
  const std::string close = nearest(name, known);
  return fmt::format(
      "there is no type called {}: {}", name,
      close.empty() ? "declare it with TYPE or FUNCTION_BLOCK" : "did you mean " + close + '?');
}

std::vector<std::string> Symbols::known_names(const Scope& scope) const {
  std::vector<std::string> names;
  for (const DataType* owner :
       {scope.variables.type, static_cast<const DataType*>(&compiler_.variables.globals), &functions_}) {
    for (std::size_t i = 0; owner != nullptr && i < owner->members.size(); ++i)
      names.push_back(owner->members[i].name);
  }
  return names;
}

Value Symbols::variables_of(const Unit& one) {
  const DataType& frame = frame_of(one);
  if (one.kind == Unit::Kind::block) return Value::at(frame, compiler_.emit.permanent(frame.size));
  const Member* member =
      (one.kind == Unit::Kind::function ? functions_ : compiler_.variables.globals).find(one.name);
  // Only a constant can ask before they are laid out, and it is refused.
  return Value::at(frame, member == nullptr ? nowhere : member->offset);
}

void Symbols::write_prologue(const Scope& scope) {
  const Value& own = scope.variables;
  for (const Member& member : own.type->members) {
    const bool is_fresh = member.section == Section::temporary ||
                          (scope.unit->kind == Unit::Kind::function &&
                           (member.section == Section::local || member.section == Section::output));
    if (!is_fresh || member.is_placed || statics_.contains(scope.unit->name + '.' + member.name)) continue;
    std::vector<std::uint8_t> bytes(member.type->size);
    initialise(member, bytes.data());
    compiler_.emit.run(operations::copy(member.type->size),
                       {0, compiler_.emit.constant(bytes.data(), bytes.size()), own.base,
                        own.offset + member.offset, member.type->size});
  }
}

}  // namespace hashigo::iec
