// "Why is this off?": from a bit to what writes it, to the contacts that decide that, and on to their bits.
// In each list, what has decided comes first.

#include <set>

#include "ladder/caption.hpp"
#include "monitor/reports.hpp"
#include "monitor/why_writers.hpp"
#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo::monitor {
namespace {

constexpr int deepest = 8;
constexpr std::size_t most_bits = 100;
constexpr std::size_t most_writers = 8;
constexpr std::size_t most_contacts = 24;
/// As a depth: the contacts are left out.
constexpr int unfollowed = -1;
constexpr ScanTrace::Turn end_of_scan = std::numeric_limits<ScanTrace::Turn>::max();

Reply cause(std::string_view kind, std::string_view name = "") { return {{"kind", kind}, {"name", name}}; }

class Explainer {
 public:
  using Instance = const Instances::Entry*;

  /// A bit as a contact saw it, before the rest of the scan changed it.
  struct Earlier {
    bool is_on = false;
    ScanTrace::Turn turn = 0;
  };

  Explainer(const Atlas& atlas, const Moment& moment)
      : atlas_(atlas),
        program_(atlas.program()),
        station_(moment.station),
        state_(station_.plc.state()),
        trace_(*moment.trace),
        search_(atlas, trace_, state_.memory) {}

  Reply bit(const PlantValue& value, int depth, std::optional<Earlier> earlier = {}) {
    bool is_on = reads_on(value);
    std::vector<Writer> writers;
    if (earlier) writers = search_.writers_of(value, earlier->is_on, earlier->turn);
    const bool is_earlier = !writers.empty() && writers.front().result != Writer::Result::nothing;
    if (is_earlier) is_on = earlier->is_on;
    if (!is_earlier) writers = search_.writers_of(value, is_on, end_of_scan);

    const std::string_view origin = origin_of(value, !writers.empty());
    const bool is_repeated = origin == "program" && !seen_.emplace(value.name, is_on).second;
    Reply found{{"name", value.name},       {"comment", atlas_.comment_of(value)},
                {"value", is_on ? 1 : 0},   {"origin", is_repeated ? "repeated" : origin},
                {"causes", Reply::array()}, {"writers", Reply::array()}};
    if (is_earlier) found["earlier"] = true;
    if (is_repeated) return found;
    if (depth == 0) add_plc_causes(found["causes"], value, origin);
    if (origin != "program") return found;
    if (is_running()) add_overwriting(found["causes"], value, is_on, writers.front(), depth);
    for (const Writer& one : writers) {
      Reply& listed = found["writers"];
      if (listed.size() == most_writers || (!is_on && one.is_idle && !listed.empty())) continue;
      const bool is_overruled = is_running() && !listed.empty() && one.disagrees_with(is_on);
      listed.push_back(writer(one, one.is_idle || is_overruled ? unfollowed : depth, &value));
      if (is_overruled) listed.back()["causes"].push_back(cause("overruled"));
    }
    return found;
  }

  /// For an output that has no one bit.
  Reply output(StatementIndex index, Instance instance) {
    const Reply shown =
        writer({.statement = index, .instance = instance, .turn = trace_.turn_of(index, place_of(instance))},
               0, nullptr);
    Reply causes = Reply::array();
    add_mode(causes);
    return {{"name", shown["text"]},
            {"comment", ""},
            {"value", shown["state"] == "powered" ? 1 : 0},
            {"origin", "program"},
            {"causes", std::move(causes)},
            {"writers", Reply::array({shown})}};
  }

  ladder::Caption caption(StatementIndex index) const {
    return ladder::caption_of(program_, atlas_.diagram.words(), index);
  }

  /// That of a contact or a coil. With an index, it is the one that this led to last, up to that turn.
  std::optional<PlantValue> bit_of(StatementIndex index, Instance instance, ScanTrace::Turn turn) const {
    if (const std::string name = caption(index).bit; !name.empty())
      return find_value(station_, atlas_.plain_name(name, instance));
    const auto device = indexed_device(index, turn);
    return device && device->type() == Type::bit ? find_value(station_, device->name()) : std::nullopt;
  }

 private:
  bool is_running() const { return state_.mode == Mode::run; }
  bool reads_on(const PlantValue& value) const { return station_.read(value) != Number{std::int64_t{0}}; }
  bool is_set(Offset role) const { return role != nowhere && *state_.memory.at(role) != 0; }
  int deeper(int depth) const {
    return depth != unfollowed && depth < deepest && seen_.size() < most_bits ? depth + 1 : unfollowed;
  }

  std::optional<Address> indexed_device(StatementIndex index, ScanTrace::Turn turn) const {
    std::vector<MovingOperand> operands = moving_operands(program_, index, state_.memory);
    for (const ScanTrace::Visit& visit : trace_.visits()) {
      if (visit.statement == index && visit.turn <= turn) operands = {visit};
    }
    if (operands.empty() || program_.statements[index].is_generated) return std::nullopt;
    return program_.model->address_at(static_cast<Offset>(operands.front().bits.first / 8));
  }

  std::string_view origin_of(const PlantValue& value, bool has_writers) const {
    const Address& device = value.address;
    if (!forces_on(station_.plc.forces(), value).empty()) return "forced";
    if (device.device != nullptr && device.device->kind == DeviceKind::input) return "input";
    if (program_.model->input_image.bytes.contains(value.offset) && !has_writers) return "input";
    if (has_writers) return "program";
    return device.device != nullptr && device.area->use == Area::Use::special ? "special" : "outside";
  }

  /// One that a special relay brings about, with why that relay is on.
  Reply relay_cause(std::string_view kind, Offset relay, int depth) {
    const PlantValue value = station_.resolve(program_.model->name_at(relay));
    Reply found = cause(kind, value.name);
    found["bit"] = bit(value, deeper(depth));
    return found;
  }

  void add_mode(Reply& causes) const {
    if (state_.mode == Mode::stop) causes.push_back(cause("stop"));
    if (state_.mode != Mode::fault) return;
    causes.emplace_back(cause("fault", state_.fault.message))
        .update(statement_report(atlas_, state_.fault.statement));
  }

  /// What holds whatever the rungs say.
  void add_plc_causes(Reply& causes, const PlantValue& value, std::string_view origin) {
    const Model& model = *program_.model;
    const bool is_output =
        model.outputs.contains(value.offset) || model.output_image.bytes.contains(value.offset);
    if (origin == "program" || (origin == "outside" && is_output)) add_mode(causes);
    if (is_output && is_running() && is_set(model.roles.outputs_off))
      causes.push_back(relay_cause("outputs_off", model.roles.outputs_off, 0));
  }

  /// What has changed a bit after its last writer, or has kept that from its work.
  void add_overwriting(Reply& causes, const PlantValue& value, bool is_on, const Writer& last, int depth) {
    const Roles& roles = program_.model->roles;
    const Address& device = value.address;
    const bool may_be_cleared = !is_on && device.device != nullptr && device.area->use == Area::Use::general;
    const Offset clears = !may_be_cleared       ? nowhere
                          : device.is_latched() ? roles.clear_latched
                                                : roles.clear_unlatched;
    if (is_set(clears)) return causes.push_back(relay_cause("cleared", clears, depth));
    if (!last.disagrees_with(is_on)) return;
    const bool is_held_back =
        program_.statements[last.statement].form->transfers && is_set(roles.transfer_stop);
    causes.push_back(is_held_back ? relay_cause("no_transfer", roles.transfer_stop, depth)
                                  : cause("overwritten"));
  }

  /// `target` is the bit that is being explained, if there is one.
  Reply writer(const Writer& one, int depth, const PlantValue* target) {
    const StatementIndex head = search_.head_of(one.statement);
    const std::vector<std::uint8_t> probes = search_.probes_for(one);
    const ladder::Sight sight{program_, state_.memory, probes};
    const bool has_come =
        is_running() &&
        (one.turn != 0 || (trace_.turn_of(head, place_of(one.instance)) != 0 && !sight.was_on(head)));
    const bool is_powered = program_.statements[head].is_generated || sight.was_on(head);
    Reply found = statement_report(atlas_, one.statement, one.instance);
    found["state"] = !has_come ? "skipped" : is_powered ? "powered" : "unpowered";
    found["values"] = values_at(one.statement, one.instance);
    found["causes"] = found["contacts"] = Reply::array();
    if (!is_running()) return found;

    if (one.is_elsewhere) {
      const auto device = indexed_device(head, end_of_scan);
      found["causes"].push_back(device ? cause("index", device->name()) : cause("other_element"));
    } else if (has_come && search_.is_spent(one)) {
      found["causes"].push_back(cause("edge"));
    } else if (has_come && target != nullptr && one.result == Writer::Result::some_value) {
      add_pin(found["causes"], head, one.instance, *target, depth);
    }
    if (has_come) {
      add_contacts(found["contacts"], {"", head, "", one.instance}, sight, one.turn, depth);
      return found;
    }
    for (const Detour& detour : detours_around(atlas_, trace_, one.statement, one.instance))
      add_detour(found, detour, head, sight, depth);
    return found;
  }

  void add_detour(Reply& shown, Detour detour, StatementIndex skipped, const ladder::Sight& sight,
                  int depth) {
    if (!detour.kind.empty()) {
      Reply& told = shown["causes"].emplace_back(cause(detour.kind, detour.name));
      if (!detour.statement) return;
      const bool is_call_in_rung =
          detour.kind == "call" && atlas_.diagram.rung_of(*detour.statement) != nullptr;
      const StatementIndex line =
          is_call_in_rung ? search_.head_of(*detour.statement) : line_of(*detour.statement);
      told.update(statement_report(atlas_, line, detour.instance));
      if (detour.kind == "branch") told["values"] = values_at(line, detour.instance);
    }
    const StatementIndex index = *detour.statement;
    const ScanTrace::Turn turn = trace_.turn_of(index);
    if (program_.statements[index].is_generated || turn == 0) return;
    if (detour.kind != "jump" && search_.is_spent({.statement = index, .turn = turn}))
      shown["causes"].push_back(cause("edge"));
    // A step has no rung of its own, but counts as a contact of each output within it.
    if (detour.kind == "step") {
      const ladder::Rung* rung = atlas_.diagram.rung_of(skipped);
      if (rung == nullptr || std::ranges::count(rung->buses, index) == 0) {
        if (depth != unfollowed)
          shown["contacts"].push_back(contact({index, false}, detour.instance, turn, depth));
        return;
      }
      detour.statement = skipped;
    }
    add_contacts(shown["contacts"], detour, sight, end_of_scan, depth);
  }

  /// The test of an arm of CASE stands at its label, which says less than the line of the CASE does.
  StatementIndex line_of(StatementIndex index) const {
    const auto& statements = program_.statements;
    if (!statements[index].is_generated || statements[index].form->role != Role::branch) return index;
    const Location& place = statements[index].location;
    const bool goes_back = !upper(trim(place.source->line(place.line))).starts_with("ELSIF");
    while (goes_back && index > 0 && statements[index].is_generated && !statements[index].starts_statement)
      --index;
    return index;
  }

  /// A call passes a bit on through a pin, as in Run => Y0 or Go := X0, so the answer goes on from there.
  void add_pin(Reply& causes, StatementIndex head, Instance instance, const PlantValue& target, int depth) {
    const Statement& statement = program_.statements[head];
    if (statement.form->role != Role::section) return;
    for (const ladder::Cell& cell : caption(head).cells) {
      const std::size_t arrow = std::min(cell.text.find("=>"), cell.text.find(":="));
      if (arrow == std::string::npos) continue;
      const std::string given = atlas_.diagram.words().value_of(
          trim(std::string_view(cell.text).substr(arrow + 2)), statement.location);
      auto to = find_value(station_, atlas_.plain_name(given, instance));
      auto from = find_value(station_, atlas_.plain_name(cell.value, instance));
      if (cell.text[arrow] == ':') std::swap(from, to);
      if (!from || !to || from->width() != 1 || from->name == to->name ||
          !BitSpan::of(*to).overlaps(BitSpan::of(target)))
        continue;
      causes.emplace_back(cause("pin", from->name))["bit"] = bit(*from, deeper(depth));
    }
  }

  /// Those that decide the power of the detour's statement.
  void add_contacts(Reply& contacts, const Detour& output, const ladder::Sight& sight, ScanTrace::Turn turn,
                    int depth) {
    const ladder::Rung* rung = atlas_.diagram.rung_of(*output.statement);
    if (rung == nullptr || depth == unfollowed) return;
    std::vector<ladder::Culprit> culprits = culprits_of(*rung, *output.statement, sight);
    // A pulse of the power comes after the closed contacts that feed it, but it is what blocks.
    const auto is_open_pulse = [&](const ladder::Culprit& one) {
      const Form& form = *program_.statements[one.statement].form;
      return !one.is_closed && form.role == Role::modifier && form.edge != Edge::none;
    };
    if (std::ranges::any_of(culprits, is_open_pulse))
      std::ranges::stable_sort(culprits, {}, &ladder::Culprit::is_closed);
    for (const ladder::Culprit& culprit : culprits) {
      if (contacts.size() < most_contacts) contacts.push_back(contact(culprit, output.instance, turn, depth));
    }
  }

  Reply contact(ladder::Culprit culprit, Instance instance, ScanTrace::Turn output_turn, int depth) {
    const auto [index, is_closed] = culprit;
    const Form& form = *program_.statements[index].form;
    Reply found = statement_report(atlas_, index, instance);
    found["closed"] = is_closed;
    found["values"] = values_at(index, instance);
    Reply causes = Reply::array();
    const auto value = bit_of(index, instance, output_turn);
    std::optional<Earlier> earlier;
    if (form.role == Role::master_control && !is_closed) causes.push_back(cause("master_control"));
    if (form.edge != Edge::none && !is_closed) {
      const bool is_rising =
          form.role == Role::modifier ? form.logic(true, false, false) : form.logic(true, true, false);
      causes.push_back(cause(!value ? "edge" : is_rising ? "rising" : "falling", value ? value->name : ""));
    }
    const ScanTrace::Turn turn = trace_.turn_of(index);
    if (value && turn != 0 && form.role == Role::contact && form.logic != nullptr &&
        form.edge == Edge::none && form.logic(true, reads_on(*value), false) != is_closed) {
      earlier = {!reads_on(*value), turn};
      causes.push_back(cause("changed", value->name));
    }
    found["causes"] = std::move(causes);
    found["bit"] = value ? bit(*value, deeper(depth), earlier) : Reply();
    return found;
  }

  /// Those that are drawn with a statement, but for its own bit; and its index registers.
  Reply values_at(StatementIndex index, Instance instance) const {
    const Statement& statement = program_.statements[index];
    std::vector<std::string> names;
    const StatementIndex head = search_.head_of(index);
    if (const ladder::Caption drawn =
            program_.statements[head].is_generated ? ladder::Caption{} : caption(head);
        !drawn.cells.empty() && drawn.symbol != ladder::Caption::Symbol::code) {
      for (const ladder::Cell& cell : drawn.cells) {
        if (cell.value != drawn.bit) names.push_back(cell.value);
      }
    } else {
      for (const ladder::Word& word :
           atlas_.diagram.words().of(*statement.location.source, statement.location.line))
        names.push_back(word.value);
    }
    for (const Operand& operand : statement.operands) {
      if (operand.index) names.push_back(operand.index->source.name());
    }
    std::erase(names, "");
    for (std::string& name : names) name = atlas_.plain_name(name, instance);
    return values_report(station_, names);
  }

  const Atlas& atlas_;
  const Program& program_;
  const Station& station_;
  const PlcState& state_;
  const ScanTrace& trace_;
  WriterSearch search_;
  /// Each with the state that was explained.
  std::set<std::pair<std::string, bool>> seen_;
};

/// In that instance, the statement that the drawing shows as `index`.
StatementIndex counterpart_of(const Atlas& atlas, StatementIndex index, const Instances::Entry& instance) {
  for (const StatementIndex other : atlas.diagram.rows()[atlas.diagram.row_of(index)].statements) {
    if (atlas.instances.stands_for(other, instance) &&
        (atlas.program().statements[index].is_generated ? atlas.program().statements[other].is_generated
                                                        : atlas.diagram.drawn_for(other) == index))
      return other;
  }
  return index;
}

}  // namespace

Reply explain_bit(const Atlas& atlas, const Moment& moment, const std::string& name) {
  const PlantValue value = moment.station.resolve(name);
  if (value.is_outside || is_text(value.type) || value.width() != 1)
    throw Problem("{} is no bit: ask for its cross reference", value.name);
  return Explainer(atlas, moment).bit(value, 0);
}

Reply explain_statement(const Atlas& atlas, const Moment& moment, StatementIndex index,
                        const std::string& instance_name) {
  const Instances::Entry* instance =
      instance_name.empty() ? atlas.instances.of(index) : atlas.instances.named(instance_name);
  const UnitBody* body = atlas.program().body_at(index);
  if (!instance_name.empty() && (instance == nullptr || body == nullptr || body->unit != instance->block))
    throw Problem("{} is no instance of the block that this statement stands in", instance_name);
  if (!instance_name.empty()) index = counterpart_of(atlas, index, *instance);
  Explainer explainer(atlas, moment);
  const Statement& statement = atlas.program().statements[index];
  const bool is_about_bit = !statement.is_generated &&
                            (statement.form->role != Role::function || statement.form->mnemonic == "OUT");
  const auto value = is_about_bit ? explainer.bit_of(index, instance, end_of_scan) : std::nullopt;
  return value ? explainer.bit(*value, 0) : explainer.output(index, instance);
}

}  // namespace hashigo::monitor
