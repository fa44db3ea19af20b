// The live map. Feeds fill the state from the GraphQL API, and views draw it.

import { syncAddress } from "./address.js";
import { feedCrowds } from "./crowd-feeds.js";
import { showLegend } from "./crowding.js";
import { showDetails } from "./details.js";
import { showMap } from "./map-view.js";
import { showNotices } from "./notices.js";
import { showLevelPicker, showVenuePicker } from "./pickers.js";
import { feedPlaces } from "./place-feeds.js";
import { showQueryDialog } from "./query-dialog.js";
import { showRoutes } from "./route-list.js";
import { showTimeline } from "./timeline.js";
import { showTripForm } from "./trip-form.js";
import { feedVenues } from "./venue-feeds.js";

syncAddress();

feedVenues();
feedPlaces();
feedCrowds();

showVenuePicker();
showLevelPicker();
showTripForm();
showRoutes();
showMap();
showLegend();
showTimeline();
showDetails();
showNotices();
showQueryDialog();
