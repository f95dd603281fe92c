"""Made-up routes and weather, laid out as their makers write them."""

JRC = """\
// ROUTE SHEET exported by JRC ECDIS.
// Out,<Normal>,
// WPT No.,LAT,,,LON,,,PORT[NM],STBD[NM],Speed[kn],Sail(RL/GC),Time Zone,,Name
000,33,54.000,S,018,00.000,E,***,***,***,***,02:00,E,Pilot
001,34,24.000,S,018,00.000,E,0.50,0.50,010.0,RL,02:00,E,WP
002,34,39.000,S,018,00.000,E,0.50,0.50,015.0,RL,02:00,E,WP
"""
RTZ = """\
<?xml version="1.0" encoding="UTF-8"?>
<route xmlns="http://www.cirm.org/RTZ/1/1" version="1.1">
  <routeInfo routeName="Secret charter" routeAuthor="Secret master"/>
  <waypoints>
    <defaultWaypoint><leg geometryType="Orthodrome" legNote1="Secret note"/></defaultWaypoint>
    <waypoint id="7" name="Cape"><position lat="50" lon="170"/></waypoint>
    <waypoint id="3" name="Over"><position lat="50" lon="-130"/></waypoint>
    <waypoint id="5" name="Down">
      <position lat="49" lon="-130"/><leg geometryType="Loxodrome" speedMax="13"/>
    </waypoint>
  </waypoints>
  <schedules><schedule id="1"><manual>
    <scheduleElement waypointId="7" speed="9" etd="2024-01-01T00:00:00Z"/>
    <scheduleElement waypointId="3" speed="14"/>
    <scheduleElement waypointId="5" speed="12"/>
  </manual></schedule></schedules>
</route>
"""
GPX = """\
<gpx version="1.1" creator="plotter" xmlns="http://www.topografix.com/GPX/1/1">
  <wpt lat="10" lon="10"><name>Secret wreck</name></wpt>
  <rte><name>North</name>
    <rtept lat="58" lon="4"><time>2024-02-01T00:00:00Z</time></rtept>
    <rtept lat="58.5" lon="4"><time>2024-01-01T00:00:00Z</time><desc>Secret rock</desc></rtept>
  </rte>
</gpx>
"""
AIS = """\
# Timestamp,Type of mobile,MMSI,Latitude,Longitude,Navigational status,SOG,Name,Destination
13/03/2024 02:00:00,Class A,219000001,56.4,11,Under way using engine,12.0,TERN,AARHUS
13/03/2024 00:00:00,Class A,219000001,56,11,Moored,0.0,TERN,AARHUS
13/03/2024 00:00:10,Class A,219000001,56.0001,11.0002,Moored,0.0,TERN,AARHUS
13/03/2024 00:30:00,Class A,219000001,91,0,Under way using engine,,TERN,AARHUS
13/03/2024 01:30:00,Class A,219000001,0,0,Under way using engine,12.0,TERN,AARHUS
13/03/2024 01:00:00,Class A,219000001,56.2,11,Under way using engine,12.0,TERN,AARHUS
13/03/2024 01:00:00,Class A,219000001,56.2,11,Under way using engine,12.0,TERN,AARHUS
"""
ERA5 = """\
valid_time,u10,v10,tp,swh,mwp,mwd,latitude,longitude
2024-09-20 00:00:00,3,4,0.0002,2.0,7.0,250,60.0,3.0
2024-09-20 01:00:00,3,4,0.0001,2.0,7.0,250,60.0,3.0
"""
NDBC = """\
#YY  MM DD hh mm WDIR WSPD GST  WVHT   DPD   APD MWD   PRES
#yr  mo dy hr mn degT m/s  m/s     m   sec   sec degT   hPa
2019 08 01 00 00 230  5.0 99.0 99.00 99.00 99.00 999 1017.3
2019 08 01 00 10  99  6.0 99.0  1.50  8.00 99.00 295 1017.2
2019 08 01 00 20 999 99.0 99.0 99.00 99.00 99.00 999 1017.2
2019 08 01 01 10 230  7.0 99.0  1.70  9.00 99.00 295 9999.0
"""
OPEN_METEO = """\
latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation
47.5,-52.5,0.0,-12600,America/St_Johns,GMT-3:30

time,wind_speed_10m (mp/h),wind_direction_10m (°),wave_height (m),wave_direction (°),\
wave_period (s),wave_peak_period (s)
2025-01-10T00:00,10.0,270,1.00,90,5.00,6.00
2025-01-10T01:00,20.0,270,3.00,90,7.00,9.00
2025-01-10T02:00,20.0,270,NaN,90,7.00,9.00
2025-01-10T03:00,20.0,270,3.00,90,7.00,9.00
"""
