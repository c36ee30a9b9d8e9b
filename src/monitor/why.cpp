// "Why is this off?": from a bit to what writes it, to the contacts that decide that, and on to their bits.

#include <set>

#include "ladder/caption.hpp"
#include "monitor/reports.hpp"
#include "text/problem.hpp"

namespace hashigo::monitor {
namespace {

using review::Effect;

constexpr int deepest = 8;
constexpr std::size_t most_bits = 100;
constexpr std::size_t most_writers = 8;
constexpr std::size_t most_contacts = 24;

class Explainer {
 public:
  Explainer(const Atlas& atlas, const Moment& moment)
      : atlas_(atlas), station_(moment.station), sight_(sight_of(moment)) {}

  /// `first` is a writer to put before the others.
  Reply bit(const PlantValue& value, int depth, std::optional<StatementIndex> first = {}) {
    const bool is_on = station_.read(value) != Number{std::int64_t{0}};
    Reply found{{"name", value.name}, {"comment", atlas_.comment_of(value)}, {"value", is_on ? 1 : 0}};
    Reply& writers = found["writers"] = Reply::array();
    std::vector<Occurrence> writes = atlas_.occurrences_of(value);
    std::erase_if(writes, [](const Occurrence& one) {
      return one.access == Access::read || one.effect == Effect::none;
    });
    const std::string_view origin = origin_of(value, !writes.empty());
    const bool is_repeated = origin == "program" && !seen_.insert(value.name).second;
    found["origin"] = is_repeated ? "repeated" : origin;
    if (origin != "program" || is_repeated) return found;

    // One with no power that could only keep it as it is has no part in it.
    const auto is_idle = [&](const Occurrence& one) {
      return one.effect == (is_on ? Effect::turns_on : Effect::turns_off) && !sight_.was_on(one.statement);
    };
    std::ranges::stable_sort(
        writes, {}, [&](const Occurrence& one) { return std::pair(one.statement != first, is_idle(one)); });
    for (const Occurrence& one : writes) {
      if (writers.size() < most_writers && (is_on || !is_idle(one) || writers.empty()))
        writers.push_back(writer(one.statement, is_idle(one) ? -1 : depth));
    }
    return found;
  }

  /// With a depth below 0, it leaves its contacts out.
  Reply writer(StatementIndex index, int depth) {
    const ladder::Row& row = atlas_.diagram.rows()[atlas_.diagram.row_of(index)];
    const StatementIndex output = output_for(row, index);
    Reply found = statement_report(atlas_, index);
    found["state"] = !sight_.has_reached(output) ? "skipped"
                     : sight_.was_on(output)     ? "powered"
                                                 : "unpowered";
    found["values"] = row.rung ? values_of(caption(output)) : values_of(row.names);
    Reply& contacts = found["contacts"] = Reply::array();
    const StatementIndex cause = cause_of_skipping(output);
    const auto& rung = atlas_.diagram.rows()[atlas_.diagram.row_of(cause)].rung;
    if (!rung || depth < 0) return found;
    for (const auto& [statement, is_closed] : ladder::culprits_of(*rung, cause, sight_)) {
      if (contacts.size() < most_contacts) contacts.push_back(contact(statement, is_closed, depth));
    }
    return found;
  }

  ladder::Caption caption(StatementIndex index) const {
    return ladder::caption_of(atlas_.program(), atlas_.diagram.words(), index);
  }

 private:
  /// Only the first statement of a line of source has a probe, and only the head of a section a rung.
  StatementIndex output_for(const ladder::Row& row, StatementIndex index) const {
    const auto& statements = atlas_.program().statements;
    const auto is_head = [&](const Statement& one) {
      return !one.is_generated || (!row.rung && one.starts_statement);
    };
    while (index > 0 && !is_head(statements[index])) --index;
    return index;
  }

  /// Under whatever name: it is, if it comes back when it is changed.
  bool is_forced(const PlantValue& value) const {
    if (station_.plc.forces().empty()) return false;
    Memory memory = station_.plc.state().memory;
    const bool is_in_word = value.shape == ValueRef::Shape::bit_of_word;
    std::uint8_t& byte = *memory.at(value.offset + (is_in_word ? value.bits / 8 : 0));
    const unsigned mask = is_in_word ? 1U << (value.bits % 8) : 1U;
    station_.plc.state().board.forces.hold(memory);
    const unsigned held = byte & mask;
    byte = static_cast<std::uint8_t>(byte ^ mask);
    station_.plc.state().board.forces.hold(memory);
    return (byte & mask) == held;
  }

  /// The jump that the scan took over that statement; or else the statement itself.
  StatementIndex cause_of_skipping(StatementIndex index) const {
    StatementIndex last = index;
    while (last > 0 && !sight_.has_reached(last)) --last;
    const Statement& taken = atlas_.program().statements[last];
    return taken.form->role == Role::jump && !taken.is_generated && sight_.was_on(last) ? last : index;
  }

  std::string_view origin_of(const PlantValue& value, bool has_writers) const {
    const Address& device = value.address;
    if (is_forced(value)) return "forced";
    if (device.device != nullptr && device.device->kind == DeviceKind::input) return "input";
    if (station_.plc.model().input_image.bytes.contains(value.offset) && !has_writers) return "input";
    if (has_writers) return "program";
    return device.device != nullptr && device.area->use == Area::Use::special ? "special" : "outside";
  }

  Reply values_of(std::vector<std::string> names) const {
    for (std::string& name : names) name = atlas_.plain_name(name);
    return values_report(station_, names);
  }

  Reply values_of(const ladder::Caption& drawn) const {
    std::vector<std::string> names;
    for (const ladder::Cell& cell : drawn.cells) {
      if (!cell.value.empty() && cell.value != drawn.bit) names.push_back(cell.value);
    }
    return values_of(std::move(names));
  }

  Reply contact(StatementIndex index, bool is_closed, int depth) {
    const ladder::Caption drawn = caption(index);
    Reply found = statement_report(atlas_, index);
    found["closed"] = is_closed;
    found["values"] = values_of(drawn);
    const auto value = find_value(station_, atlas_.plain_name(drawn.bit));
    const bool goes_on = depth < deepest && seen_.size() < most_bits;
    found["bit"] = !drawn.bit.empty() && value ? bit(*value, goes_on ? depth + 1 : -1) : Reply();
    return found;
  }

  const Atlas& atlas_;
  const Station& station_;
  ladder::Sight sight_;
  std::set<std::string> seen_;
};

}  // namespace

Reply explain_bit(const Atlas& atlas, const Moment& moment, const std::string& name) {
  const PlantValue value = moment.station.resolve(name);
  if (value.is_outside || is_text(value.type) || value.width() != 1)
    throw Problem("{} is no bit: ask for its cross reference", value.name);
  return Explainer(atlas, moment).bit(value, 0);
}

Reply explain_statement(const Atlas& atlas, const Moment& moment, StatementIndex index) {
  Explainer explainer(atlas, moment);
  const Statement& statement = atlas.program().statements[index];
  const std::string name = statement.is_generated ? "" : atlas.plain_name(explainer.caption(index).bit);
  const bool is_about_bit = statement.form->role != Role::function || statement.form->mnemonic == "OUT";
  if (const auto value = find_value(moment.station, name); !name.empty() && value && is_about_bit)
    return explainer.bit(*value, 0, index);
  Reply writer = explainer.writer(index, 0);
  return {{"name", writer["text"]},
          {"comment", ""},
          {"value", writer["state"] == "powered" ? 1 : 0},
          {"origin", "program"},
          {"writers", Reply::array({writer})}};
}

}  // namespace hashigo::monitor
