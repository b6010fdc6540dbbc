"use strict";
// Numbers and dates as text. They read the same in every locale.

const BLANK = "–";
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const RETURN_TYPES = { PR: "Price return", NTR: "Net total return", GTR: "Gross total return" };
const UNROUNDED_PLACES = 6;

const numberFormats = new Map();

function number(value, places = 0, signDisplay = "negative") {
  if (value == null) return BLANK;
  const key = places + signDisplay;
  if (!numberFormats.has(key)) {
    const options = { minimumFractionDigits: places, maximumFractionDigits: places, signDisplay };
    numberFormats.set(key, new Intl.NumberFormat("en-US", options));
  }
  return numberFormats.get(key).format(value).replace("-", "−");
}

const percent = (value, places = 1, sign) => (value == null ? BLANK : `${number(100 * value, places, sign)}%`);
const signed = (value) => percent(value, 1, "exceptZero");
const weight = (value) => percent(value, 2);
const levelPlaces = (index) => index.level_places ?? UNROUNDED_PLACES;
const counted = (count, one, many = `${one}s`) => `${number(count)} ${count === 1 ? one : many}`;
const seriesName = (series) => `${series.return_type} ${series.currency}`;
const words = (name) => name.replaceAll("_", " ");
const andList = (names) => new Intl.ListFormat("en-GB").format(names);
const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
const matches = (search, text) => search.toLowerCase().split(/\s+/).every((term) => text.toLowerCase().includes(term));

function day(iso) {
  if (iso == null) return BLANK;
  const [year, month, date] = iso.split("-").map(Number);
  return `${date}\u00a0${MONTHS[month - 1]}\u00a0${year}`;
}

const yearsBefore = (iso, years) => Math.max(Number(iso.slice(0, 4)) - years, 1000) + iso.slice(4);

const regionNames = new Intl.DisplayNames("en", { type: "region" });
const countryName = (code) => (/^[A-Z]{2}$/.test(code) ? regionNames.of(code) : code);
