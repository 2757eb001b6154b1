// The entry of the script that a report carries.
import { enableSaving } from "./figure.js";
import { activate, type PlayerData } from "./player/player.js";

const players = JSON.parse(document.getElementById("players")!.textContent!) as PlayerData[];
document.querySelectorAll<HTMLElement>(".story").forEach((playback, index) => activate(playback, players[index]));
enableSaving(document.body);
