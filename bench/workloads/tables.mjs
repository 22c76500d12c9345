// The fields that the command takes from each of the real files, by the names in data/real.mjs.

export const FIELDS = {
  mediawiki: "title=title id=id time=revision/timestamp text=revision/text",
  osm: "id=@id lat=@lat lon=@lon user=@user keys[]=tag/@k",
  gpx: "lat=@lat lon=@lon ele=ele time=time",
  xlsx: "row=@r cells[]=c/@r values[]=c/v",
  wordpress: "title=title id=wp:post_id content=content:encoded categories[]=category",
  soap: "id=lt4:serviceID operator=lt4:operator due=lt4:sta to[]=lt5:destination/lt4:location/lt4:locationName",
};
