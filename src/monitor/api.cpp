#include "monitor/api.hpp"

#include "monitor/commands.hpp"
#include "text/spelling.hpp"

namespace hashigo::monitor {
namespace {

constexpr unsigned bad_request = 400;
constexpr unsigned not_permitted = 403;
constexpr unsigned not_found = 404;
constexpr unsigned wrong_method = 405;
constexpr unsigned not_stored = 507;

Reply parse(std::string_view text) {
  try {
    return Reply::parse(text);
  } catch (const Reply::exception& error) {
    throw Problem("this is not JSON: {}", std::string_view(error.what()).substr(0, 200));
  }
}

/// Lets `wrap` rewrite its text, once it has come.
template <class Wrap>
Awaited wrapped(Awaited awaited, Wrap wrap) {
  return [awaited = std::move(awaited), wrap = std::move(wrap)] {
    std::optional<Outcome> known = awaited();
    if (known) known->text = wrap(*known);
    return known;
  };
}

/// For an error, the text is only its message.
template <class Action>
Awaited attempt(Action action) {
  try {
    return action();
  } catch (const Refusal& refusal) {
    return at_once(text_of(refusal.what()), refusal.code());
  } catch (const Problem& problem) {
    return at_once(text_of(problem.what()), bad_request);
  }
}

Awaited for_http(Awaited awaited) {
  return wrapped(std::move(awaited), [](Outcome& known) {
    return known.status == 200 ? std::move(known.text) : fmt::format(R"({{"error":{}}})", known.text);
  });
}

Awaited result_of(const Commands::Call& call, const Reply& reply) {
  if (call.replay.valid()) {
    return [replay = call.replay]() -> std::optional<Outcome> {
      if (replay.wait_for(Duration{}) != std::future_status::ready) return std::nullopt;
      return Outcome{replay.get()};
    };
  }
  std::string result = text_of(reply);
  if (!call.rows.empty()) result.insert(1, fmt::format(R"("rows":{},)", call.rows));
  return [result = std::move(result), ticket = call.ticket]() -> std::optional<Outcome> {
    const Progress progress = ticket ? ticket->load() : Progress::done;
    if (progress == Progress::waiting) return std::nullopt;
    if (progress == Progress::done) return Outcome{result};
    return Outcome{
        text_of("the PLC has taken this, but it could not be stored in the state file: the log says why"),
        not_stored};
  };
}

Awaited carry_out(Commands& commands, std::string_view name, const Reply& given, bool may_act,
                  int client = 0) {
  const auto& all = Commands::all();
  const auto entry = std::ranges::find(all, name, &Commands::Entry::name);
  if (entry == all.end()) {
    std::vector<std::string> names;
    for (const Commands::Entry& one : all) names.push_back(one.name);
    throw Refusal(not_found, "there is no command {}: {}", name.substr(0, 64),
                  suggest(name.substr(0, 64), names));
  }
  if (entry->effect != Commands::Entry::Effect::none && !may_act)
    throw Refusal(wrong_method, "{} changes something: use POST", name);
  std::vector<std::string> keys = entry->keys;
  keys.emplace_back("plc");
  const Arguments arguments(given, keys);
  Commands::Call call{arguments, commands.station_of(arguments), client};
  if (!commands.is_allowed(entry->effect, call.station)) throw Refusal(not_permitted, "{}", read_only_hint);
  const Reply reply = (commands.*entry->run)(call);
  return result_of(call, reply);
}

class Subscriber final : public Conversation {
 public:
  Subscriber(Commands& commands, Director& director, int number)
      : commands_(commands), director_(director), number_(number) {}
  Subscriber(const Subscriber&) = delete;
  Subscriber& operator=(const Subscriber&) = delete;

  ~Subscriber() override {
    director_.tell([&director = director_, number = number_] {
      director.set_interest(number, std::nullopt);
      director.let_go(number);
    });
  }

  Awaited answer(std::string_view message) override {
    Reply id;
    Awaited response = attempt([&] {
      Reply given = parse(message);
      if (!given.is_object() || !given["command"].is_string() || given["id"].is_structured())
        throw Problem(R"(a message is like {{"id": 1, "command": "status"}})");
      id = given["id"];
      const auto name = given["command"].get<std::string>();
      given.erase("id");
      given.erase("command");
      return name == "subscribe" ? subscribe(given) : carry_out(commands_, name, given, true, number_);
    });
    return wrapped(std::move(response), [id = text_of(id)](const Outcome& known) {
      return fmt::format(R"({{"id":{},"{}":{}}})", id, known.status == 200 ? "result" : "error", known.text);
    });
  }

  std::string frame() override {
    if (!viewpoint_) return "";
    Reply frame{
        {"event", "frame"}, {"view", commands_.view_from(*viewpoint_)}, {"status", commands_.status_now()}};
    if (!charted_.empty()) {
      std::vector<Signal> signals;
      director_.ask([&] { signals = director_.take_samples(number_); });
      frame["chart"] = changes_report(signals);
    }
    if (wants_traffic_) {
      const Reply& traffic = frame["traffic"] = commands_.traffic_after(last_traffic_);
      if (!traffic.empty()) last_traffic_ = traffic.back()["number"].get<std::uint64_t>();
    }
    std::string text = text_of(frame);
    return text == last_frame_ ? "" : last_frame_ = std::move(text);
  }

 private:
  Awaited subscribe(const Reply& given) {
    const Arguments arguments(given, {"plc", "rows", "names", "scan", "instances", "chart", "traffic"});
    Viewpoint wanted = Commands::viewpoint_of({arguments, commands_.station_of(arguments)});
    std::vector<std::string> charted = arguments.list("chart", most_charted);
    wants_traffic_ = arguments.has("traffic") && arguments.flag("traffic");
    // Scrolling must lose none of the chart's changes.
    std::optional<Sampler> sampler;
    if (!viewpoint_ || viewpoint_->station != wanted.station || charted != charted_)
      sampler.emplace(wanted.station, charted);
    const Interest interest{wanted.station, wanted.end_row > wanted.first_row, wants_traffic_};
    director_.ask([&] { director_.set_interest(number_, interest, std::move(sampler)); });
    viewpoint_ = std::move(wanted);
    charted_ = std::move(charted);
    last_frame_.clear();
    return at_once("{}");
  }

  Commands& commands_;
  Director& director_;
  int number_;
  std::optional<Viewpoint> viewpoint_;
  std::vector<std::string> charted_;
  bool wants_traffic_ = false;
  std::uint64_t last_traffic_ = 0;
  std::string last_frame_;
};

class JsonApi final : public Api {
 public:
  JsonApi(Director& director, const Loaded& loaded, const LiveOptions& live)
      : director_(director), commands_(director, loaded, live) {}

  Awaited get(std::string_view command, const Query& query) override {
    return for_http(attempt([&] { return carry_out(commands_, command, query, false); }));
  }

  Awaited post(std::string_view command, std::string_view body) override {
    return for_http(attempt(
        [&] { return carry_out(commands_, command, body.empty() ? Reply::object() : parse(body), true); }));
  }

  std::unique_ptr<Conversation> converse() override {
    return std::make_unique<Subscriber>(commands_, director_, ++conversations_);
  }

 private:
  Director& director_;
  Commands commands_;
  int conversations_ = 0;
};

}  // namespace

std::unique_ptr<Api> make_api(Director& director, const Loaded& loaded, const LiveOptions& live) {
  return std::make_unique<JsonApi>(director, loaded, live);
}

}  // namespace hashigo::monitor
