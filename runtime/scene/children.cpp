// Each node keeps its children in order in one array, which Scene::children() hands out. Closing the gap after each
// removal would make removing many siblings quadratic. So a removal only leaves a null entry, and all gaps are closed
// together when the children are next read.
#include "runtime/scene/scene_state.h"

namespace leafbin {
namespace {

void close_gaps_in(const SceneNode& parent, const std::deque<SceneNode>& nodes) {
    std::erase(parent.children, NodeId{});
    parent.first_child = 0;
    for (std::uint32_t place = 0; place < parent.children.size(); ++place)
        nodes[parent.children[place].slot].place = place;
}

}  // namespace

void SceneState::add_child(NodeId parent, NodeId child) {
    SceneNode& above = nodes[parent.slot];
    assert(!nodes[child.slot].parent && "a node is detached before it gets another parent");
    // Without this, a queue of children that are added at the back and removed at the front would grow for ever.
    if (above.first_child > above.children.size() / 2) close_gaps_in(above, nodes);
    nodes[child.slot].parent = parent;
    nodes[child.slot].place = count_of(above.children);
    above.children.push_back(child);
}

void SceneState::remove_child(NodeId parent, NodeId child) {
    SceneNode& above = nodes[parent.slot];
    const std::uint32_t place = nodes[child.slot].place;
    assert(above.children[place] == child);
    above.children[place] = {};
    // A gap at either end needs no closing, so taking children off the front or back one by one stays cheap even when
    // the list is read in between.
    while (!above.children.empty() && !above.children.back()) above.children.pop_back();
    above.first_child = std::min(above.first_child, count_of(above.children));
    while (above.first_child < above.children.size() && !above.children[above.first_child]) ++above.first_child;
    const bool left_a_gap = place >= above.first_child && place < above.children.size();
    if (!left_a_gap || above.has_gaps) return;
    above.has_gaps = true;
    with_gaps_.push_back(parent);
    has_gaps_.store(true, std::memory_order_relaxed);
}

std::span<const NodeId> SceneState::children_of(const SceneNode& node) const {
    // Several threads may read the scene at once, and only one of them must close the gaps.
    if (has_gaps_.load(std::memory_order_acquire)) {
        const std::scoped_lock lock(gaps_mutex_);
        for (const NodeId id : with_gaps_) {
            const SceneNode* parent = find(id);
            if (parent == nullptr || !parent->has_gaps) continue;
            parent->has_gaps = false;
            close_gaps_in(*parent, nodes);
        }
        with_gaps_.clear();
        has_gaps_.store(false, std::memory_order_release);
    }
    assert(!node.has_gaps && node.first_child <= node.children.size());
    return std::span(node.children).subspan(node.first_child);
}

}  // namespace leafbin
