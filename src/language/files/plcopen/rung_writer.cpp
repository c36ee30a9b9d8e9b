// Each action asks for the values that it needs, and so each element is worked out once, when it is first
// needed. What is series-parallel becomes contacts and branches. Any other wire gets a variable, and that
// also holds the value of the scan before for a wire that leads back.

#include "language/files/plcopen/rung_writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "language/files/plcopen/rung_tree.hpp"
#include "language/files/words.hpp"
#include "language/list_comments.hpp"
#include "text/spelling.hpp"

namespace hashigo::files::plcopen {
namespace {

constexpr std::size_t most_text = 64 << 20;

/// A list would take P1 or I1 for a pointer.
std::string label_name(const std::string& name) { return is_pointer(name) ? '_' + name : name; }

class RungWriter {
  using Kind = Node::Kind;
  using Point = RungTree::Point;

 public:
  RungWriter(const Document& document, const Catalogue& catalogue, const Circuit& circuit)
      : document_(document), catalogue_(catalogue), circuit_(circuit), states_(circuit.nodes.size()) {}

  ListBody write() {
    for (const NodeId id : execution_order(circuit_)) {
      if (!is_inline(id)) place(id);
    }
    return {std::move(wires_), tree_.list()};
  }

 private:
  struct State {
    bool is_begun = false;
    bool is_done = false;
    /// Where its power is: for a box, that which goes on from it.
    Point point = RungTree::on_rail;
    /// The variable that holds its value.
    std::string holder{};
    /// For a box that takes its rung's power at an input, the output that hands it on.
    NodeId power_pin = no_node;
  };

  /// Contacts that hang from a node.
  struct Path {
    NodeId base = rail;
    Series series{};
  };

  /// Counts how far the writer has gone back along the wires.
  class Step {
   public:
    Step(RungWriter& writer, NodeId id) : depth_(writer.depth_) {
      if (++depth_ > longest_path)
        writer.document_.fail(writer.at(id).element,
                              fmt::format("more than {} elements lie one behind another here, or the wires "
                                          "go round in a circle: split the network",
                                          longest_path));
    }
    Step(const Step&) = delete;
    Step& operator=(const Step&) = delete;
    ~Step() { --depth_; }

   private:
    int& depth_;
  };

  const Node& at(NodeId id) const { return circuit_.nodes[id]; }
  bool is_eno(NodeId pin) const { return upper(at(pin).text) == "ENO"; }

  std::string_view origin(NodeId id) const {
    const Element element = at(id).element;
    const Element text = element.child(element.child("variable").empty() ? "expression" : "variable");
    return text.empty() ? document_.origin(element) : document_.origin_of_text(text);
  }

  /// A function whose one result is needed once is written where it is needed.
  bool is_inline(NodeId id) const {
    const Node& box = at(id);
    if (!is_operator(box, catalogue_) || box.enable != no_node || box.is_looped || box.users.size() != 1)
      return false;
    const Node& pin = at(box.users.front());
    return !is_eno(box.users.front()) && pin.users.size() == 1 && at(pin.users.front()).kind != Kind::store &&
           box.element.attribute("executionOrderId").as_uint() == 0;
  }

  bool is_wiring(NodeId id) const { return at(id).kind == Kind::series || at(id).kind == Kind::parallel; }

  /// It has a place of its own in a rung, as against being part of a path.
  bool is_junction(NodeId id) const {
    const Node& node = at(id);
    return is_wiring(id) ? node.users.size() > 1
                         : node.kind != Kind::source && node.kind != Kind::variable && node.kind != Kind::pin;
  }

  std::string declare(NodeId id, const std::string& type) {
    states_[id].holder = fmt::format("_wire{}", wires_.size() + 1);
    wires_.push_back({fmt::format("    {} : {};", states_[id].holder, type), origin(id)});
    return states_[id].holder;
  }

  /// A variable that has the power of a junction.
  std::string holder_of(NodeId id) {
    place(id);
    State& state = states_[id];
    if (state.power_pin != no_node) return value_of(state.power_pin);
    if (!state.holder.empty()) return state.holder;
    declare(id, "BOOL");
    if (state.is_done) tap(id);
    return state.holder;
  }

  void tap(NodeId id) { tree_.tap(states_[id].point, {"OUT " + states_[id].holder, origin(id)}); }

  Term contact(std::string text, NodeId id, Sense sense = Sense::plain) const {
    return {{std::move(text), origin(id)}, sense, {}};
  }

  /// The same contacts, hanging from the rail.
  Series from_rail(Path path) {
    if (path.base != rail) path.series.insert(path.series.begin(), contact(holder_of(path.base), path.base));
    return std::move(path.series);
  }

  Point attach(Path path, NodeId user) {
    if (path.base != rail) place(path.base);
    const Point point = states_[path.base].point;
    if (tree_.is_open(point)) return tree_.add_contacts(point, path.series, origin(user));
    return tree_.add_contacts(RungTree::on_rail, from_rail(std::move(path)), origin(user));
  }

  Path path_to(NodeId id) { return is_junction(id) ? Path{id} : path_through(id); }

  Path path_through(NodeId id) {
    const Step step(*this, id);
    const Node& node = at(id);
    if (node.kind == Kind::source) return {};
    if (node.kind == Kind::parallel) return parallel(id);
    if (node.kind == Kind::pin) return path_from_pin(id);
    if (node.kind == Kind::variable) {
      const std::string text = read(id);
      if (text == "0" || text == "1") return {rail, {contact(text == "1" ? "TRUE" : "FALSE", id)}};
      return {rail, {contact(is_plain_operand(text) ? text : fmt::format("MOVE({})", text), id, node.sense)}};
    }
    Path path = path_to(node.inputs.front());
    for (std::size_t i = 1; i < node.inputs.size(); ++i) {
      for (Term& term : from_rail(path_to(node.inputs[i]))) path.series.push_back(std::move(term));
    }
    return path;
  }

  Path path_from_pin(NodeId id) {
    const NodeId box = at(id).inputs.front();
    const NodeId enabled = at(box).enable == no_node ? rail : box;
    if (is_eno(id)) {
      place(box);
      return {enabled};
    }
    const std::string text = value_of(id);
    if (states_[box].power_pin == id && states_[box].is_done) return {box};
    // A function that is not enabled has no result.
    return {
        at(box).is_function() ? enabled : rail,
        {contact(text.starts_with("NOT") && !is_plain_operand(text) ? fmt::format("MOVE({})", text) : text,
                 id)}};
  }

  Series side_by_side(std::vector<Series> arms, NodeId id) const {
    if (arms.size() == 1) return std::move(arms.front());
    for (Series& arm : arms) {
      if (arm.empty()) arm.push_back(contact("TRUE", id));
    }
    Series series(1);
    series.front().arms = std::move(arms);
    return series;
  }

  /// Arms that part at a junction which feeds nothing else become one arm, from what feeds that.
  bool merge_arms(std::vector<Path>& arms, NodeId id) {
    std::map<NodeId, std::size_t> counts;
    for (const Path& arm : arms) ++counts[arm.base];
    const auto first = std::ranges::find_if(arms, [&](const Path& arm) {
      return is_wiring(arm.base) && !at(arm.base).is_looped && counts[arm.base] == at(arm.base).users.size();
    });
    if (first == arms.end()) return false;
    const NodeId base = first->base;
    std::vector<Series> merged;
    for (Path& arm : arms) {
      if (arm.base == base) merged.push_back(std::move(arm.series));
    }
    *first = path_through(base);
    for (Term& term : side_by_side(std::move(merged), id)) first->series.push_back(std::move(term));
    std::erase_if(arms, [&](const Path& arm) { return arm.base == base; });
    return true;
  }

  Path parallel(NodeId id) {
    std::vector<Path> arms;
    for (const NodeId input : at(id).inputs) arms.push_back(path_to(input));
    while (merge_arms(arms, id)) {
    }
    const NodeId base = arms.front().base;
    const bool is_bridged = std::ranges::any_of(arms, [&](const Path& arm) { return arm.base != base; });
    std::vector<Series> series;
    for (Path& arm : arms) series.push_back(is_bridged ? from_rail(std::move(arm)) : std::move(arm.series));
    return {is_bridged ? rail : base, side_by_side(std::move(series), id)};
  }

  std::string read(NodeId id) {
    const Node& node = at(id);
    if (!node.inputs.empty() && !at(node.inputs.front()).is_looped) place(node.inputs.front());
    text_read_ += node.text.size();
    if (text_read_ > most_text) document_.fail(node.element, "this diagram is too large");
    return node.text;
  }

  /// As an expression.
  std::string value_of(NodeId id) {
    const Step step(*this, id);
    const Node& node = at(id);
    if (node.kind == Kind::variable && node.sense == Sense::plain) return read(id);
    if (node.kind == Kind::pin && !is_eno(id)) return value_of_pin(id);
    if (node.kind == Kind::modifier && node.sense == Sense::negated &&
        (node.users.size() == 1 || (!node.type.empty() && node.type != "BOOL")))
      return fmt::format("NOT ({})", value_of(node.inputs.front()));
    if (is_junction(id)) return holder_of(id);
    if (!states_[id].holder.empty()) return states_[id].holder;
    const Series series = from_rail(path_through(id));
    if (!has_edge(series)) return expression_of(series);
    tree_.add_output(tree_.add_contacts(RungTree::on_rail, series, origin(id)),
                     {{"OUT " + declare(id, "BOOL"), origin(id)}});
    return states_[id].holder;
  }

  std::string value_of_pin(NodeId id) {
    const Node& pin = at(id);
    const NodeId box = pin.inputs.front();
    if (is_inline(box)) return fmt::format("{}({})", at(box).text, joined(arguments_of(box, no_node), ", "));
    place(box);
    if (pin.passes != no_node) return value_of(pin.passes);
    return at(box).is_function() ? result_holder(id) : fmt::format("{}.{}", at(box).instance, pin.text);
  }

  /// If the inputs of a function do not tell the type of its result, what takes that may.
  std::string result_holder(NodeId pin) {
    if (!states_[pin].holder.empty()) return states_[pin].holder;
    std::string type = at(pin).type;
    for (const NodeId id : at(pin).users) {
      const Node& user = at(id);
      const auto position =
          static_cast<std::size_t>(std::ranges::find(user.inputs, pin) - user.inputs.begin());
      if (!type.empty()) break;
      type =
          position < user.pins.size() ? catalogue_.type_of_member(user.text, user.pins[position]) : user.type;
    }
    return declare(pin, type.empty() ? "DINT" : type);
  }

  /// All but the input at position `fed`. Vendors name the pins of standard functions as they please.
  std::vector<std::string> arguments_of(NodeId id, std::size_t fed) {
    const Node& box = at(id);
    const bool has_names = !box.is_function() || catalogue_.find(box.text) != nullptr;
    std::vector<std::string> arguments;
    for (std::size_t i = 0; i < box.inputs.size(); ++i) {
      if (i != fed) arguments.push_back((has_names ? box.pins[i] + " := " : "") + value_of(box.inputs[i]));
    }
    return arguments;
  }

  /// A store that the call can do itself, or `no_node`.
  NodeId store_of(NodeId pin) const {
    const auto& users = at(pin).users;
    if (at(at(pin).inputs.front()).is_function() && (users.size() > 1 || !states_[pin].holder.empty()))
      return no_node;
    const auto found = std::ranges::find_if(users, [&](NodeId id) {
      return at(id).kind == Kind::store && at(id).sense == Sense::plain &&
             (at(id).element.attribute("executionOrderId").as_uint() == 0 || states_[id].is_begun);
    });
    return found == users.end() ? no_node : *found;
  }

  void add_outputs(NodeId id, std::vector<std::string>& arguments) {
    const Node& box = at(id);
    const bool is_own = catalogue_.functions.contains(upper(box.text));
    bool has_result = false;
    for (const NodeId pin : box.outputs) {
      if (is_eno(pin) || at(pin).passes != no_node || pin == states_[id].power_pin) continue;
      const bool is_result = box.is_function() && !std::exchange(has_result, true) &&
                             catalogue_.type_of_member(box.text, at(pin).text).empty();
      const std::string name = !is_result ? at(pin).text : is_own ? box.text : "OUT";
      if (const NodeId store = store_of(pin); store != no_node) {
        states_[store].is_begun = states_[store].is_done = true;
        arguments.push_back(fmt::format("{} => {}", name, at(store).text));
      } else if (box.is_function() && (!at(pin).users.empty() || is_operator(box, catalogue_))) {
        arguments.push_back(fmt::format("{} => {}", name, result_holder(pin)));
      }
    }
  }

  /// The position of the input that a list gives the rung's power to, or `no_node` if that is not wired.
  std::size_t power_input(const Node& box) const {
    const Catalogue::Owner* known = catalogue_.find(box.text);
    // The pins of a library's block are listed in their order.
    const std::string wanted =
        known != nullptr
            ? known->power_input
            : upper(attribute(box.element.child("inputVariables").child("variable"), "formalParameter"));
    for (std::size_t i = 0; i < box.pins.size(); ++i) {
      const std::string pin = upper(box.pins[i]);
      const bool is_alias = (wanted == "S" && pin == "SET") || (wanted == "S1" && pin == "SET1");
      if ((pin == wanted || is_alias) && (known != nullptr || at(box.inputs[i]).type == "BOOL")) return i;
    }
    return no_node;
  }

  NodeId power_output(const Node& box) const {
    const Catalogue::Owner* known = catalogue_.find(box.text);
    for (const NodeId pin : box.outputs) {
      if (known != nullptr && upper(at(pin).text) == known->power_output) return pin;
      const auto is_coil = [&](NodeId user) { return at(user).kind == Kind::coil || is_wiring(user); };
      if (known == nullptr && !is_eno(pin))
        return std::ranges::any_of(at(pin).users, is_coil) ? pin : no_node;
    }
    return no_node;
  }

  Point place_code(NodeId id) {
    const Node& box = at(id);
    Lines lines = document_.lines_in(added_data(box.element, "stcode"));
    lines.insert(lines.begin(), {"EXECUTE", origin(id)});
    lines.push_back({"END_EXECUTE", origin(id)});
    return tree_.add_output(attach(path_to(box.enable == no_node ? rail : box.enable), id), std::move(lines));
  }

  Point place_box(NodeId id) {
    const Node& box = at(id);
    if (box.is_code()) return place_code(id);
    const std::size_t power = box.is_function() ? no_node : power_input(box);
    const std::size_t fed = box.enable == no_node ? power : no_node;
    std::vector<std::string> arguments = arguments_of(id, fed);
    // Naming EN keeps the power from an input that is not wired.
    if (!box.is_function() && power == no_node) arguments.insert(arguments.begin(), "EN :=");
    const NodeId input = fed != no_node ? box.inputs[fed] : box.enable;
    const Point from = attach(path_to(input == no_node ? rail : input), id);
    if (fed != no_node) states_[id].power_pin = power_output(box);
    add_outputs(id, arguments);
    const std::string title = box.is_function() ? box.text : fmt::format("{} {}", box.text, box.instance);
    Line call{fmt::format("{}({})", title, joined(arguments, ", ")), origin(id)};
    if (upper(title) == "NOT" && !arguments.empty()) call.text.replace(0, 4, "MOVE(NOT ");
    return fed != no_node ? tree_.add_step(from, std::move(call)) : tree_.add_output(from, {std::move(call)});
  }

  Point modify(Point from, Sense sense, NodeId id) {
    if (sense == Sense::plain) return from;
    return tree_.add_step(from, {sense == Sense::negated  ? "INV"
                                 : sense == Sense::rising ? "MEP"
                                                          : "MEF",
                                 origin(id)});
  }

  Point place_coil(NodeId id) {
    const Node& coil = at(id);
    const Point from = attach(path_to(coil.inputs.front()), id);
    tree_.add_output(modify(from, coil.sense, id),
                     {{fmt::format("{} {}", coil.mnemonic, coil.text), origin(id)}});
    return from;
  }

  /// What comes from a box is stored only while that is enabled.
  Point place_store(NodeId id) {
    const Node& store = at(id);
    const NodeId input = store.inputs.front();
    const bool is_from_box = at(input).kind == Kind::pin && !is_eno(input);
    const NodeId box = is_from_box ? at(input).inputs.front() : rail;
    if (is_from_box) place(box);
    if (states_[id].is_done) return RungTree::on_rail;
    const NodeId enabled = at(box).enable == no_node ? rail : box;
    if (enabled == rail && (store.type == "BOOL" || at(input).type == "BOOL") && is_plain_operand(store.text))
      return place_coil(id);
    const std::string value = value_of(input);
    const std::string call =
        fmt::format("MOVE({}, OUT => {})",
                    store.sense == Sense::negated ? fmt::format("NOT ({})", value) : value, store.text);
    return tree_.add_output(attach({enabled}, id), {{call, origin(id)}});
  }

  Point place_node(NodeId id) {
    const Node& node = at(id);
    switch (node.kind) {
      case Kind::modifier: return modify(attach(path_to(node.inputs.front()), id), node.sense, id);
      case Kind::box: return place_box(id);
      case Kind::coil:
        return node.inputs.empty() ? attach({rail, {contact("FALSE", id)}}, id) : place_coil(id);
      case Kind::store: return node.inputs.empty() ? RungTree::on_rail : place_store(id);
      case Kind::jump:
      case Kind::leave:
        return tree_.add_output(
            attach(path_to(node.inputs.front()), id),
            {{node.kind == Kind::jump ? "JMP " + label_name(node.text) : "RETURN", origin(id)}});
      case Kind::label: tree_.add_label({label_name(node.text) + ':', origin(id)}); break;
      case Kind::comment:
        for (const Line& line : document_.lines_in(
                 node.element.child(node.element.child("content").empty() ? "alternativeText" : "content")))
          tree_.add_comment({as_comment(line.text), line.origin});
        break;
      default: return attach(path_through(id), id);
    }
    return RungTree::on_rail;
  }

  /// Does nothing if it is done, or under way.
  void place(NodeId id) {
    if (std::exchange(states_[id].is_begun, true)) return;
    const Step step(*this, id);
    states_[id].point = place_node(id);
    states_[id].is_done = true;
    if (!states_[id].holder.empty()) tap(id);
  }

  const Document& document_;
  const Catalogue& catalogue_;
  const Circuit& circuit_;
  std::vector<State> states_;
  RungTree tree_;
  Lines wires_;
  int depth_ = 0;
  std::size_t text_read_ = 0;
};

}  // namespace

ListBody write_rungs(const Document& document, const Catalogue& catalogue, const Circuit& circuit) {
  return RungWriter(document, catalogue, circuit).write();
}

}  // namespace hashigo::files::plcopen
