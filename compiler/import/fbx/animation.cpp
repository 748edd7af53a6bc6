// FBX animates nine numbers of a model, each on a curve of its own, and pivots turn a plain rotation into an arc. The
// runtime has only straight lines between keys, so poses are sampled as finely as it takes to follow the curves.
#include <set>

#include "compiler/import/fbx/curve.h"
#include "compiler/import/fbx/parts.h"
#include "compiler/import/motion.h"

namespace leafbin {
namespace {

// How far a straight line between keys may stray from the curves. It is in metres for positions, in the units of a
// quaternion for rotations, and a share of the scale for scales.
constexpr float tolerance = 5e-4F;
// Far from the origin a float cannot hold that, so a position may stray by this share of its length.
constexpr double float_tolerance = 1e-6;
// No span of time is halved below this many seconds, so a stepped key becomes a ramp of that length.
constexpr double shortest_span = 1.0 / 2000;
constexpr int max_halvings = 16;
// Interpolating takes the shorter way round, so no angle may change by more than this between keys.
constexpr double max_degrees = 90;

// The curves that one take has for one model.
struct Motion {
    const FbxObject* take = nullptr;
    const FbxObject* layer = nullptr;
    /// Three for each channel.
    std::array<std::optional<FbxCurve>, 9> curves;

    bool moves() const {
        return std::ranges::any_of(curves,
                                   [](const std::optional<FbxCurve>& curve) { return curve && !curve->is_constant(); });
    }
};

const FbxObject* target_of(const FbxObject& object, std::string_view type) {
    const auto link = std::ranges::find(object.targets, type, [](const FbxLink& l) { return l.object->type(); });
    return link != object.targets.end() ? link->object : nullptr;
}

class Sampler {
public:
    Sampler(const FbxNode& node, const Motion& motion, double metres_per_unit)
        : node_(node), motion_(motion), metres_per_unit_(metres_per_unit) {}

    void add_to(Import& import, double ticks_per_second) {
        std::set<double> times;
        for (const std::optional<FbxCurve>& curve : motion_.curves) {
            if (curve) times.insert(curve->times().begin(), curve->times().end());
        }
        if (times.empty()) return;
        start_ = motion_.take->number("LocalStart", 0) / ticks_per_second;
        double stop = motion_.take->number("LocalStop", 0) / ticks_per_second;
        if (!(stop > start_ && std::isfinite(stop - start_))) {
            start_ = std::min(*times.begin(), 0.0);
            stop = *times.rbegin();
        }
        std::erase_if(times, [&](double time) { return time <= start_ || time >= stop; });
        times.insert(stop);
        Sample from = sample_at(start_);
        add_key(from);
        for (const double time : times) {
            const Sample to = sample_at(time);
            add_keys_up_to(from, to, 0);
            from = to;
        }
        for (Track& track : tracks_) {
            if (is_still(track)) track.keys.resize(1);
        }
        add_pose_tracks(import, node_.node, std::move(tracks_), static_cast<float>(stop - start_));
    }

private:
    struct Sample {
        double time = 0;
        DVec3 degrees;
        Transform pose;
    };

    Sample sample_at(double time) const {
        FbxChannels channels = node_.pose.rest();
        for (std::size_t k = 0; k < motion_.curves.size(); ++k) {
            if (const std::optional<FbxCurve>& curve = motion_.curves[k]) channels[k / 3][k % 3] = curve->at(time);
        }
        return {time, channels[1], node_.pose.key(channels)};
    }

    bool is_straight(const Sample& from, const Sample& to) const {
        if (largest(abs_each(Vec3(to.degrees - from.degrees))) > max_degrees) return false;
        return std::ranges::all_of(std::array{0.25F, 0.5F, 0.75F}, [&](float share) {
            const Transform real = sample_at(from.time + (to.time - from.time) * share).pose;
            const auto off = [&](Vec3 Transform::*part) {
                return length(from.pose.*part + (to.pose.*part - from.pose.*part) * share - real.*part);
            };
            const Vec4 q = slerp(from.pose.rotation, to.pose.rotation, share);
            const float sign = dot(q.xyz(), real.rotation.xyz()) + q.w * real.rotation.w < 0 ? -1 : 1;
            const float rotation_off =
                length(q.xyz() * sign - real.rotation.xyz()) + std::abs(q.w * sign - real.rotation.w);
            const double allowed_distance =
                std::max<double>(tolerance / metres_per_unit_, float_tolerance * length(real.position));
            // A value that is not a number counts as straight, because no number of keys would follow it.
            const bool strays = off(&Transform::position) > allowed_distance ||
                                off(&Transform::scale) > tolerance * length(real.scale) || rotation_off > tolerance;
            return !strays;
        });
    }

    void add_keys_up_to(const Sample& from, const Sample& to, int halvings) {
        if (halvings == max_halvings || to.time - from.time < shortest_span || is_straight(from, to))
            return add_key(to);
        const Sample middle = sample_at((from.time + to.time) / 2);
        add_keys_up_to(from, middle, halvings + 1);
        add_keys_up_to(middle, to, halvings + 1);
    }

    void add_key(const Sample& sample) {
        const auto time = static_cast<float>(sample.time - start_);
        tracks_[0].keys.push_back({time, with_w(sample.pose.position, 0)});
        tracks_[1].keys.push_back({time, sample.pose.rotation});
        tracks_[2].keys.push_back({time, with_w(sample.pose.scale, 0)});
    }

    const FbxNode& node_;
    const Motion& motion_;
    double metres_per_unit_;
    double start_ = 0;
    std::vector<Track> tracks_{{Channel::position}, {Channel::rotation}, {Channel::scale}};
};

class AnimationReader {
public:
    AnimationReader(Import& import, const FbxDocument& document)
        : import_(import), document_(document), takes_(document.objects("AnimationStack")) {
        for (const FbxObject* model : document.objects("Model")) model_names_.insert(model->name);
    }

    void read(const FbxNode& node) {
        std::vector<Motion> motions = motions_of(*node.model);
        if (document_.exporter() == Exporter::blender) keep_own_actions(node.model->name, motions);
        if (std::ranges::any_of(motions, &Motion::moves) && !decompose(node.pose.local(node.pose.rest())))
            import_.drop("shear of animated models, which keys cannot hold; scale their parents evenly");
        const Affine parents_space = node.world * node.pose.local(node.pose.rest()).inverse();
        const double units = length(parents_space.axes[0]);
        for (const Motion& motion : motions)
            Sampler(node, motion, import_.stated_scale * (units > 0 && std::isfinite(units) ? units : 1))
                .add_to(import_, document_.ticks_per_second());
    }

    void count_other_channels() const {
        for (const FbxObject* group : document_.objects("AnimationCurveNode")) {
            const auto drives_something_else = [](const FbxLink& link) {
                return !link.property.empty() && std::ranges::count(fbx_channel_names, link.property) == 0;
            };
            const auto changes = [&](const FbxLink& link) {
                return link.object->type() == "AnimationCurve" && !curve_of(*link.object).is_constant();
            };
            if (std::ranges::any_of(group->targets, drives_something_else) &&
                std::ranges::any_of(group->sources, changes))
                import_.drop("animation channels that move no node");
        }
    }

private:
    FbxCurve curve_of(const FbxObject& curve) const { return {curve, document_}; }

    // A model's property is driven by a *curve node*, which groups a curve for each axis, and is in a layer of a take.
    std::vector<Motion> motions_of(const FbxObject& model) const {
        std::map<std::ptrdiff_t, Motion> by_take;
        for (const auto& [group, property] : model.sources) {
            const auto channel =
                static_cast<std::size_t>(std::ranges::find(fbx_channel_names, property) - fbx_channel_names.begin());
            const FbxObject* layer = channel < 3 ? target_of(*group, "AnimationLayer") : nullptr;
            const FbxObject* take = layer != nullptr ? target_of(*layer, "AnimationStack") : nullptr;
            if (take == nullptr) continue;
            Motion& motion = by_take.try_emplace(std::ranges::find(takes_, take) - takes_.begin(), Motion{take, layer})
                                 .first->second;
            for (const auto& [source, axis] : group->sources) {
                if (source->type() != "AnimationCurve" || axis < "d|X" || axis > "d|Z" || axis.size() != 3) continue;
                FbxCurve curve = curve_of(*source);
                if (curve.times().empty()) continue;
                if (layer == motion.layer) {
                    motion.curves[3 * channel + (axis[2] - 'X')] = std::move(curve);
                } else {
                    import_.drop("curves of further animation layers; merge the layers before exporting");
                }
            }
        }
        std::vector<Motion> motions;
        motions.reserve(by_take.size());
        for (auto& [order, motion] : by_take) motions.push_back(std::move(motion));
        return motions;
    }

    // By default Blender tries every action on every animated object, and writes each as a take named "object|action".
    // It does not say which action an object really has, but it names a new one after its object.
    void keep_own_actions(const std::string& name, std::vector<Motion>& motions) const {
        const auto owner_of = [&](const Motion& motion) {
            if (!motion.take->name.starts_with(name + "|")) return name;
            const std::string action = motion.take->name.substr(name.size() + 1);
            const std::string owner = action.substr(0, action.rfind("Action"));
            return model_names_.contains(owner) ? owner : "";
        };
        const bool has_own =
            std::ranges::any_of(motions, [&](const Motion& motion) { return owner_of(motion) == name; });
        std::erase_if(motions, [&](const Motion& motion) { return owner_of(motion) != (has_own ? name : ""); });
        if (has_own || motions.size() < 2 || std::ranges::none_of(motions, &Motion::moves)) return;
        import_.warn(
            fmt::format("it does not say which action \"{}\" has, so the first that moves it is used; export it "
                        "without \"All Actions\"",
                        name));
    }

    Import& import_;
    const FbxDocument& document_;
    std::vector<const FbxObject*> takes_;
    std::set<std::string> model_names_;
};

}  // namespace

void read_fbx_animation(Import& import, const FbxDocument& document, std::span<const FbxNode> nodes) {
    AnimationReader reader(import, document);
    for (const FbxNode& node : nodes) reader.read(node);
    reader.count_other_channels();
}

}  // namespace leafbin
