-- Runs before every script, and replaces the parts of Lua whose results could differ between runs.
local raw_next, raw_tostring, raw_setmetatable = next, tostring, setmetatable
local raw_format, raw_rep, raw_seed = string.format, string.rep, math.randomseed
local type, error, rawget, getmetatable = type, error, rawget, getmetatable
local pack, unpack, min = table.pack, table.unpack, math.min

-- A stable merge sort. Lua's own picks its pivots by the clock.
---@param list any[]
---@param before? fun(a: any, b: any): boolean
local function sort(list, before)
    before = before or function(a, b) return a < b end
    local count, from, to, width = #list, list, {}, 1
    while width < count do
        for first = 1, count, 2 * width do
            local left, middle, last = first, min(first + width, count + 1), min(first + 2 * width - 1, count)
            local right = middle
            for at = first, last do
                if left < middle and (right > last or not before(from[right], from[left])) then
                    to[at], left = from[left], left + 1
                else
                    to[at], right = from[right], right + 1
                end
            end
        end
        from, to, width = to, from, width * 2
    end
    for at = 1, count do list[at] = from[at] end
end
table.sort = sort

local key_ranks = { number = 1, string = 2, boolean = 3 }

---@param a any
---@param b any
---@return boolean
local function key_before(a, b)
    local rank_a, rank_b = key_ranks[type(a)], key_ranks[type(b)]
    if not (rank_a and rank_b) then error("keys that are tables, nodes or functions have no stable order") end
    if rank_a ~= rank_b then return rank_a < rank_b end
    if rank_a == 3 then return b and not a end
    return a < b
end

---@param t table
---@param after any
---@return any, any
function next(t, after)
    local best
    for key in raw_next, t do
        if (after == nil or key_before(after, key)) and (best == nil or key_before(key, best)) then best = key end
    end
    if best ~= nil then return best, rawget(t, best) end
    return nil
end

---@param t table
---@return fun(): any, any
function pairs(t)
    local meta = getmetatable(t)
    if type(meta) == "table" and meta.__pairs then return meta.__pairs(t) end
    local keys, at = {}, 0
    for key in raw_next, t do keys[#keys + 1] = key end
    sort(keys, key_before)
    return function()
        repeat at = at + 1 until keys[at] == nil or rawget(t, keys[at]) ~= nil
        if keys[at] ~= nil then return keys[at], rawget(t, keys[at]) end
        return nil
    end
end

---@param value any
---@return string
local function without_address(value)
    local meta = getmetatable(value)
    if value == nil or key_ranks[type(value)] or (type(meta) == "table" and meta.__tostring) then
        return raw_tostring(value)
    end
    return type(value)
end
tostring = without_address

---@param pattern string
---@return string
function string.format(pattern, ...)
    if pattern:gsub("%%%%", ""):find("%%[-%d]*p") then error("%p would print an address") end
    local values = pack(...)
    for at = 1, values.n do
        if not key_ranks[type(values[at])] then values[at] = without_address(values[at]) end
    end
    return raw_format(pattern, unpack(values, 1, values.n))
end

-- Repeating nothing allocates nothing, so no limit would stop it.
---@param text string
---@param count integer
---@param separator? string
---@return string
function string.rep(text, count, separator)
    return text == "" and (separator or "") == "" and "" or raw_rep(text, count, separator)
end

-- Matching runs outside the instruction limit too, and can take a power of the text's length.
local raw_gsub = string.gsub
for _, name in ipairs { "find", "gmatch", "gsub", "match" } do
    local raw = string[name]
    string[name] = function(text, pattern, ...)
        if type(text) == "string" and type(pattern) == "string" and not (name == "find" and select(2, ...)) then
            local _, repeats = raw_gsub(raw_gsub(pattern, "%%%p", ""), "[*+-]", "")
            local _, options = raw_gsub(pattern, "?", "")
            local ways = 2.0 ^ options * (#text + 1)
            for k = 1, repeats do ways = ways * (#text + k) / k end
            if ways > 1e13 then error("this pattern could take too long on so much text: match it line by line") end
        end
        return raw(text, pattern, ...)
    end
end

-- A finaliser runs outside the instruction limit, and a weak table shows when the collector ran.
---@param t table
---@param meta table?
---@return table
function setmetatable(t, meta)
    if type(meta) == "table" and (rawget(meta, "__gc") ~= nil or rawget(meta, "__mode") ~= nil) then
        error("scripts have no __gc or __mode")
    end
    return raw_setmetatable(t, meta)
end

---@param seed? integer
function math.randomseed(seed) raw_seed(seed or 0) end
raw_seed(0)

string.dump, table.move = nil, nil
local withheld = {}
for _, name in ipairs { "collectgarbage", "coroutine", "debug", "dofile", "io", "load", "loadfile", "os", "package",
                        "require", "warn", "xpcall" } do
    _G[name], withheld[name] = nil, true
end
raw_setmetatable(_G, { __index = function(_, name)
    if withheld[name] then error("scripts have no \"" .. name .. "\"") end
end })
