-- Usage: ardour7-lua ardour_session.lua FOLDER
--
-- Builds the session that FOLDER/plan.lua describes, saves it and opens it again, and both times prints the
-- latency that Ardour sees on each track. Then it exports FOLDER/exported.wav, closes the session and waits to
-- be stopped. The plan sets RATE and LENGTH and calls track() with:
--   name, start, length  where the track's one region lies, in samples
--   files                a mono file in FOLDER for each channel
--   uri, preset          its plugin, if it has one
--   controls             values, by the control's place among the plugin's controls
--   learn                the place of a switch that the preset turns on, to hold while the region plays once
--   side                 a track that feeds the sidechain in place of the master

local folder = arg[1]
local session_folder = folder .. "/session"
local session_file = session_folder .. "/session.ardour"
local tracks = {}

function track(description)
  tracks[#tracks + 1] = description
end
dofile(folder .. "/plan.lua")

local function write_file(path, text)
  local file = assert(io.open(path, "w"))
  file:write(text)
  file:close()
end

-- Returns what was saved.
local function save()
  assert(Session:save_state("", false, false, false, false, false) == 0)
  return ARDOUR.LuaAPI.file_get_contents(session_file)
end

local function save_and_reopen(edit)
  save()
  close_session()
  if edit then
    write_file(session_file, edit(ARDOUR.LuaAPI.file_get_contents(session_file)))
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
local function add_regions(text)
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
  return replace(text, 'id%-counter="%d+"', ('id-counter="%d"'):format(next_id()))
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

-- None of Ardour's own presets writes floats. The format is one of its own.
local FLOAT_PRESET = "7d1f3c52-5b0e-4c57-9a41-0c6f2e8b9d13"
local function add_float_preset()
  write_file(folder .. "/float.preset", ([[
    <ExportPreset id="%s" name="Floats">
      <ExportFormat id="20b4ab09-6452-4cb3-bd66-b921cdbd2942"/>
      <ExportFilename><Field name="session" enabled="0"/><Field name="timespan" enabled="1"/></ExportFilename>
    </ExportPreset>]]):format(FLOAT_PRESET))
end

local function export(name, start, length)
  local job = Session:simple_export()
  assert(job:set_preset(FLOAT_PRESET))
  job:set_folder(folder)
  job:set_name(name)
  job:set_range(start, start + length)
  assert(job:run_export())
end

-- Scripts cannot ask whether the session is unsaved. But state:StateChanged, which makes it so, also marks the
-- plugin as changed since its preset.
local function is_changed(t)
  local mark = '<Route [^>]*name="' .. t.name .. '".-parameter%-changed%-since%-last%-preset="(%d)"'
  return assert(save():match(mark)) == "1"
end

-- An export plays the region however busy the machine is. Around it, the plugin hears silence.
local function learn(t)
  assert(not is_changed(t), "Ardour hears of a change before there is one")
  export("learning", t.start, t.length)
  assert(is_changed(t), "Ardour does not hear of the new profile")
  assert(ARDOUR.LuaAPI.set_plugin_insert_param(insert_of(t), t.learn, 0))
end

-- Ardour gives a plugin a new folder whenever its state, flags included, differs from the stored one.
local function state_folders(text)
  local names = ""
  for name in text:gmatch('state%-dir="(%w+)"') do
    names = names .. name .. " "
  end
  return names
end

local function print_latencies(stage)
  await_cycles()
  for _, t in ipairs(tracks) do
    if t.uri then
      print(("%s %s has latency %d."):format(stage, t.name, insert_of(t):signal_latency()))
    end
  end
end

add_float_preset()
ARDOUR.config():set_export_preroll(0)
ARDOUR.config():set_processor_usage(1)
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
local stored = state_folders(ARDOUR.LuaAPI.file_get_contents(session_file))
assert(stored ~= "" and state_folders(save()) == stored, "Ardour takes unchanged state for new")
export("exported", 0, LENGTH)
close_session()

-- Ardour 7.3 must not get to its own shutdown. ARDOUR::cleanup() frees libxml2's locks while a thread of its own
-- may still be parsing MIDI patch names, and then aborts in free(), with or without a plugin.
print("The session is closed.")
io.stdout:flush()
io.read()
