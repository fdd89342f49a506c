-- Usage: ardour7-lua ardour_session.lua FOLDER
--
-- Builds the session that FOLDER/plan.lua describes, saves it and opens it again, and both times prints the
-- latency that Ardour sees on each track. The plan sets RATE and LENGTH and calls track() with:
--   name, start, length  where the track's one region lies, in samples
--   files                a mono file in FOLDER for each channel
--   uri, preset          its plugin, if it has one
--   controls             values, by the control's place among the plugin's controls
--   learn                the place of a switch to hold on while the region plays once
--   side                 a track that feeds the sidechain in place of the master

local folder = arg[1]
local session_folder = folder .. "/session"
local tracks = {}

function track(description)
  tracks[#tracks + 1] = description
end
dofile(folder .. "/plan.lua")

local function save_and_reopen(edit)
  assert(Session:save_state("", false, false, false, false, false) == 0)
  close_session()
  if edit then
    edit(session_folder .. "/session.ardour")
  end
  assert(load_session(session_folder, "session"))
end

local function await_cycles()
  assert(ARDOUR.LuaAPI.wait_for_process_callback(4, 100000))
end

local function replace(text, pattern, new)
  local result, count = text:gsub(pattern, new, 1)
  assert(count == 1, "the session file has no " .. pattern)
  return result
end

-- Only Ardour's editor can import audio, so the regions are written into the session file.
local function add_regions(path)
  local text = ARDOUR.LuaAPI.file_get_contents(path)
  local clocks_per_sample = tonumber(text:match('superclocks%-per%-second="(%d+)"')) // RATE
  local id = tonumber(text:match('id%-counter="(%d+)"'))
  local function next_id()
    id = id + 1
    return id
  end

  local sources, source_ids = "", {}
  for _, t in ipairs(tracks) do
    local region = ('<Region name="%s" id="%d" type="audio" channels="%d" start="a0" length="a%d@a%d"')
      :format(t.name, next_id(), #t.files, t.length * clocks_per_sample, t.start * clocks_per_sample)
    for channel, file in ipairs(t.files) do
      if not source_ids[file] then
        source_ids[file] = next_id()
        sources = sources .. ('<Source name="%s/%s" id="%d" type="audio" flags="" channel="0"/>')
          :format(folder, file, source_ids[file])
      end
      region = region .. (' source-%d="%d"'):format(channel - 1, source_ids[file])
      region = region .. (' master-source-%d="%d"'):format(channel - 1, source_ids[file])
    end
    local playlist = '(<Playlist id="%d+" name="' .. t.name:gsub("%-", "%%-") .. '"[^>]*)/>'
    text = replace(text, playlist, "%1>" .. region .. ' fade-in-active="0" fade-out-active="0"/></Playlist>')
  end

  local range = ('<Location id="%d" name="session" start="a0" end="a%d" flags="IsSessionRange" locked="0"/>')
    :format(next_id(), LENGTH * clocks_per_sample)
  text = replace(text, "<Locations/>", "<Locations>" .. range .. "</Locations>")
  text = replace(text, "<Sources/>", function() return "<Sources>" .. sources .. "</Sources>" end)
  text = replace(text, 'id%-counter="%d+"', ('id-counter="%d"'):format(next_id()))
  local file = assert(io.open(path, "w"))
  file:write(text)
  file:close()
end

local function route_of(name)
  return Session:route_by_name(name)
end

local function insert_of(t)
  return route_of(t.name):nth_plugin(0):to_insert()
end

local function feed_sidechain(t)
  assert(route_of(t.name):add_sidechain(insert_of(t)))
  local input, output = insert_of(t):sidechain_input(), route_of(t.side):output()
  output:disconnect_all(nil)
  for channel = 0, #t.files - 1 do
    assert(input:audio(channel):connect(output:audio(channel):name()) == 0)
  end
end

local function add_plugin(t)
  local plugin = ARDOUR.LuaAPI.new_plugin(Session, t.uri, ARDOUR.PluginType.LV2, t.preset or "")
  assert(not plugin:isnil(), "Ardour does not load " .. t.uri)
  assert(route_of(t.name):add_processor_by_index(plugin, 0, nil, true) == 0)
  for place, value in pairs(t.controls or {}) do
    assert(ARDOUR.LuaAPI.set_plugin_insert_param(insert_of(t), place, value))
  end
  if t.side then
    feed_sidechain(t)
  end
end

-- An export plays the region however busy the machine is. Around it, the plugin hears silence.
local function learn(t)
  assert(ARDOUR.LuaAPI.set_plugin_insert_param(insert_of(t), t.learn, 1))
  local export = Session:simple_export()
  export:set_folder(folder .. "/learning")
  export:set_range(t.start, t.start + t.length)
  assert(export:run_export())
  assert(ARDOUR.LuaAPI.set_plugin_insert_param(insert_of(t), t.learn, 0))
end

local function print_latencies(stage)
  await_cycles()
  for _, t in ipairs(tracks) do
    if t.uri then
      print(("%s %s has latency %d."):format(stage, t.name, insert_of(t):signal_latency()))
    end
  end
end

assert(AudioEngine:set_backend("None (Dummy)", "", ""))
assert(create_session(session_folder, "session", RATE))
for _, t in ipairs(tracks) do
  local order = ARDOUR.PresentationInfo.max_order
  Session:new_audio_track(#t.files, #t.files, nil, 1, t.name, order, ARDOUR.TrackMode.Normal, false)
end
save_and_reopen(add_regions)

for _, t in ipairs(tracks) do
  if t.uri then
    add_plugin(t)
  end
end
await_cycles()
for _, t in ipairs(tracks) do
  if t.learn then
    learn(t)
  end
end
print_latencies("new")
save_and_reopen()
print_latencies("reopened")
close_session()
