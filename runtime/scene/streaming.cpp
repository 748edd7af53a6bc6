// Opens linked levels as the eye comes near, and closes them as it leaves. With a loader, no call does more than a
// little of that: files are opened and closed on the loader's threads, and nodes come and go a few at a time.
#include "runtime/level/os.h"
#include "runtime/scene/scene_state.h"

namespace leafbin {
namespace {

// A level closes at this multiple of the distance at which it opens, so that one right at the limit does not flicker.
constexpr float closing_share = 1.25F;
// With a loader, one call of Scene::stream() creates or destroys at most this many nodes.
constexpr std::size_t nodes_per_call = 20;
// With a loader, one call asks for at most this many levels.
constexpr std::size_t requests_per_call = 8;
// A closed level is handed to LevelLoader::release after this many calls. The render queues have been built again by
// then and have dropped their copies of it, so the loader gets the last one.
constexpr std::uint32_t calls_before_release = 3;

class Streamer {
public:
    Streamer(Scene& scene, SceneState& state, Trust trust)
        : scene_(scene),
          state_(state),
          streaming_(state.streaming),
          trust_(trust),
          nodes_left_(streaming_.loader.load ? nodes_per_call : SIZE_MAX),
          requests_left_(streaming_.loader.load ? requests_per_call : SIZE_MAX) {}

    std::vector<Error> run(Vec3 eye, float distance) {
        // A level that opens may link to more.
        bool opened_any = true;
        while (opened_any) {
            opened_any = false;
            scene_.update();
            for (const NodeId id : links_to_open(eye, distance)) opened_any |= try_to_open(id);
            work_on_nodes();
        }
        release_unwanted();
        return std::move(errors_);
    }

private:
    // Closes the links that are out of range, and returns the others that are not open yet, nearest first.
    std::vector<NodeId> links_to_open(Vec3 eye, float distance) {
        std::vector<NodeId> wanted;
        const auto away = [&](NodeId id) { return std::sqrt(state_.nodes[id.slot].own_bounds.distance_squared(eye)); };
        for (const NodeId id : state_.links) {
            SceneNode* link = state_.find(id);
            if (link == nullptr) continue;
            if (away(id) > distance * closing_share) {
                if (scene_.detach(link->contents)) streaming_.doomed.push_back(link->contents);
                link->contents = {};
                link->failed_to_open = false;
                link->load.reset();
                continue;
            }
            if (const std::shared_ptr<Load> load = link->load.lock()) load->is_wanted = true;
            if (away(id) <= distance && state_.find(link->contents) == nullptr && !link->failed_to_open)
                wanted.push_back(id);
        }
        std::ranges::stable_sort(wanted, {}, away);
        return wanted;
    }

    // A level from a pack file does not know its own path, but the link that asked for it does.
    std::filesystem::path path_of(const SceneNode& link) const {
        std::filesystem::path above = link.level ? link.level->path() : "";
        for (const SceneNode* node = state_.find(link.parent); node != nullptr && above.empty();
             node = state_.find(node->parent)) {
            if (node->desc.kind == NodeKind::level && !node->desc.level.path.empty()) above = path_of(*node);
        }
        return (above.parent_path() / path_of_utf8(link.desc.level.path)).lexically_normal();
    }

    std::shared_ptr<Load> request(const std::filesystem::path& path) {
        std::shared_ptr<Load>& load = streaming_.loads[path];
        if (load) return load;
        load = std::make_shared<Load>();
        const auto done = [load](Result<Level> result) {
            if (load->is_answered.exchange(true)) return;
            load->result.emplace(std::move(result));
            load->is_done = true;
        };
        if (streaming_.loader.load) {
            streaming_.loader.load(path, trust_, done);
        } else {
            done(Level::open(path, trust_));
        }
        return load;
    }

    bool try_to_open(NodeId id) {
        work_on_nodes();
        SceneNode* link = state_.find(id);
        if (link == nullptr) return false;
        if (link->load.expired() && requests_left_ > 0) {
            --requests_left_;
            link->load = request(path_of(*link));
        }
        const std::shared_ptr<Load> load = link->load.lock();
        if (load) load->is_wanted = true;
        // The nodes of a closed level may still hold the names that this one needs.
        if (!load || !load->is_done || !load->result || nodes_left_ == 0 || streaming_.placing ||
            !streaming_.doomed.empty())
            return false;
        const Result<Level>& level = *load->result;
        Result<Placing> placing = level ? begin_contents(scene_, state_, id, *level, level->origin()) : level.error();
        --nodes_left_;
        if (placing) {
            streaming_.placing = *std::move(placing);
            return true;
        }
        note_failure(*link, placing.error());
        return false;
    }

    void note_failure(SceneNode& link, const Error& error) {
        link.failed_to_open = true;
        link.load.reset();
        errors_.push_back(error);
    }

    // Destroys and creates as many nodes as this call may.
    void work_on_nodes() {
        nodes_left_ -= destroy_detached(state_, streaming_.doomed, nodes_left_);
        if (!streaming_.placing) return;
        Placing& placing = *streaming_.placing;
        SceneNode* link = state_.find(scene_.parent(placing.contents));
        const std::size_t before = placing.created.size();
        const Result<bool> is_whole = link != nullptr ? add_nodes(scene_, state_, placing, nodes_left_) : true;
        assert(placing.created.size() - before <= nodes_left_);
        nodes_left_ -= placing.created.size() - before;
        if (!is_whole) note_failure(*link, is_whole.error());
        if (!is_whole || *is_whole) streaming_.placing.reset();
    }

    void release_unwanted() {
        const LevelLoader& loader = streaming_.loader;
        std::erase_if(streaming_.loads, [&](const auto& entry) {
            Load& load = *entry.second;
            // Nodes that are yet to be destroyed may still hold copies of the level.
            const bool is_in_use = load.is_wanted || !streaming_.doomed.empty();
            load.idle_calls = is_in_use ? 0 : load.idle_calls + 1;
            load.is_wanted = false;
            if (!load.is_done || !load.result) return false;
            if (!*load.result) return load.idle_calls > 0 || !loader.load;
            if (load.idle_calls < (loader.release ? calls_before_release : 1)) return false;
            if (loader.release) loader.release(*std::move(*load.result));
            return true;
        });
    }

    Scene& scene_;
    SceneState& state_;
    Streaming& streaming_;
    Trust trust_;
    std::size_t nodes_left_;
    std::size_t requests_left_;
    std::vector<Error> errors_;
};

}  // namespace

void Scene::set_loader(LevelLoader loader) {
    state_->streaming.loader = std::move(loader);
}

std::vector<Error> Scene::stream(Vec3 eye, float distance, Trust trust) {
    return Streamer(*this, *state_, trust).run(eye, distance);
}

}  // namespace leafbin
