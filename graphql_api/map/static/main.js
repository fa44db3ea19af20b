// The live map. Feeds fill the state from the GraphQL API, and views draw it.

import { syncAddress } from "./address.js";
import { feedCrowds } from "./api/crowd-feeds.js";
import { feedPlaces } from "./api/place-feeds.js";
import { feedStatus } from "./api/status-feeds.js";
import { feedVenues } from "./api/venue-feeds.js";
import { showLegend } from "./map/crowding.js";
import { showMap } from "./map/map-view.js";
import { showDetails } from "./panels/details.js";
import { showNotices } from "./panels/notices.js";
import { showLevelPicker, showVenuePicker } from "./panels/pickers.js";
import { showQueryDialog } from "./panels/query-dialog.js";
import { showRoutes } from "./panels/route-list.js";
import { showStatus } from "./panels/status.js";
import { showTimeline } from "./panels/timeline.js";
import { showTokenDialog } from "./panels/token-dialog.js";
import { showTripForm } from "./panels/trip-form.js";

syncAddress();

feedVenues();
feedPlaces();
feedCrowds();
feedStatus();

showVenuePicker();
showLevelPicker();
showTripForm();
showRoutes();
showMap();
showLegend();
showTimeline();
showDetails();
showStatus();
showNotices();
showQueryDialog();
showTokenDialog();
