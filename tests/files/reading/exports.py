"""Seeded synthetic exports whose headers the reader does not know, with their right readings."""

import datetime as dt
import random
from typing import NamedTuple

from .test_reading import as_text, as_xlsx

ROLES = "part description customer step machine task worker status quantity lot time setup"
ROLES += " routing work_order start end"
HEADERS = {
    "German": "Sachnummer;Benennung;Kunde;AFO;Arbeitsplatz;Tätigkeit;Werker;Status;Jahresbedarf;"
    "Losgröße;Stückzeit;Rüstzeit;Ablauf;Fertigungsauftrag;Beginn;Ende",
    "French": "Référence;Libellé;Client;Étape;Poste de charge;Tâche;Opérateur;Statut;Besoin annuel;"
    "Taille de lot;Temps unitaire;Réglage;Gamme;Ordre;Début;Fin",
    "Spanish": "Pieza;Descripción;Cliente;Paso;Máquina;Tarea;Operario;Estado;Demanda anual;"
    "Tamaño de lote;Tiempo;Preparación;Ruta;Orden;Inicio;Fin",
    "Polish": "Wyrób;Opis;Klient;Krok;Stanowisko;Czynność;Pracownik;Status;Ilość roczna;"
    "Wielkość partii;Czas;Tpz;Marszruta;Zlecenie;Początek;Koniec",
    "Russian": "Деталь;Наименование;Заказчик;Шаг;Станок;Операция;Исполнитель;Статус;Количество;"
    "Партия;Время;Наладка;Маршрут;Заказ;Начало;Окончание",
    "Chinese": "零件号;名称;客户;序号;设备;工序;操作员;状态;年需求;批量;工时;准备时间;工艺路线;"
    "工单;开始;结束",
    "no language": ";".join(f"Z{letter}x" for letter in "qwjvbfghklzyuoia"),
}
WORDS = ["Saw", "Lathe", "Mill", "Drill", "Grinder", "Press", "Weld", "Paint", "Wash", "Hone"]
WORDS += ["Broach", "Pack", "Laser", "Oven"]
UNKNOWN_WORDS = ["Saha", "Sorvi", "Jyrsin", "Pora", "Hioma", "Puristin", "Hitsaus", "Maalaus"]
UNKNOWN_WORDS += ["Pesu", "Hoonaus", "Avennus", "Pakkaus", "Leikkuri", "Uuni"]
MACHINES = [
    lambda k: WORDS[k],
    lambda k: UNKNOWN_WORDS[k],
    lambda k: f"M{k + 1}",
    lambda k: f"AP-{100 + 10 * k}",
    lambda k: str(4100 + 35 * k),
]
PARTS = [lambda k: str(500 + k), lambda k: f"P{k + 1}", lambda k: f"{70_000 + 13 * k}-A"]


class Export(NamedTuple):
    """A file, the headers that it has for each role, and the routings that it holds."""

    data: bytes
    titles: dict[str, str]
    routings: dict[str, tuple[str, ...]]


def export(seed, language, layout):
    """A file with some columns that are not needed, in any order."""
    rng = random.Random(seed)
    machines = list(map(rng.choice(MACHINES), range(rng.randint(6, 14))))
    names = map(rng.choice(PARTS), range(rng.choice([5, 12, 40, 150])))
    routings = {name: tuple(rng.sample(machines, rng.randint(2, 5))) for name in names}
    parts = [_part(rng, name, route) for name, route in routings.items()]
    titles = dict(zip(ROLES.split(), HEADERS[language].split(";"), strict=True))
    rows, roles, routings = LAYOUTS[layout](rng, parts, titles)
    roles += rng.sample(["description", "customer", "lot"], rng.randint(0, 2))
    if layout != "steps":
        rng.shuffle(roles)
    cells = [[titles[role] for role in roles], *([row[role] for role in roles] for row in rows)]
    data = as_xlsx(cells) if seed % 10 == 0 else as_text(cells, rng.choice(",;\t"))
    return Export(data, {role: titles[role] for role in roles}, routings)


def _part(rng, name, route):
    lot = rng.choice([5, 10, 25, 100])
    return {
        "part": name,
        "route": route,
        "description": f"{rng.choice(['Napa', 'Tappi pitkä', 'Kansi'])} {rng.randint(8, 400)} mm",
        "customer": rng.choice(["North", "South", "East"]),
        "quantity": lot * rng.randint(2, 90),
        "lot": lot,
    }


def _operation(rng, part, step, machine):
    return part | {
        "step": step,
        "machine": machine,
        "status": rng.choice(["auki", "valmis"]),
        "time": rng.randint(1, 900) / 10,
        "setup": rng.choice([5, 10, 20, 45, 120]),
    }


def _operations(rng, parts, titles):
    interval = rng.choice([1, 10])
    rows = [
        _operation(rng, part, interval * step, machine)
        for part in parts
        for step, machine in enumerate(part["route"], 1)
    ]
    roles = ["part", "machine", "quantity", *rng.sample(["status", "time", "setup"], 2)]
    if rng.random() < 0.7:
        roles.append("step")
        if rng.random() < 0.3:
            rng.shuffle(rows)
    return rows, roles, {part["part"]: part["route"] for part in parts}


def _log(rng, parts, titles):
    """Two orders for each part, with one to three bookings for each operation, sorted by time."""
    rows = []
    routings = {}
    for number, part in enumerate(parts * 2):
        order = f"W{9000 + number}"
        routings[order] = part["route"]
        moment = dt.datetime(2025, 3, 1, 6) + dt.timedelta(hours=5 * number)
        for machine in part["route"]:
            for _ in range(rng.randint(1, 3)):
                end = moment + dt.timedelta(minutes=rng.randint(5, 200))
                booking = {"work_order": order, "start": moment, "end": end}
                booking["worker"] = f"ID{rng.randint(1, 4)}"
                rows.append(_operation(rng, part, 0, machine) | booking)
                moment = end + dt.timedelta(minutes=rng.randint(1, 300))
    rows.sort(key=lambda row: row["start"])
    roles = ["work_order", "part", "machine", "quantity", "start", "end"]
    return rows, roles + rng.sample(["worker", "status"], rng.randint(0, 2)), routings


def _routings(rng, parts, titles):
    mark = rng.choice([" > ", "→", ", ", " - ", " "])
    rows = [part | {"routing": mark.join(part["route"])} for part in parts]
    return rows, ["part", "routing", "quantity"], {part["part"]: part["route"] for part in parts}


def _steps(rng, parts, titles):
    steps = [f"step {k}" for k in range(1, 6)]
    titles |= {step: step.replace("step", titles["step"]) for step in steps}
    rows = [part | dict(zip(steps, [*part["route"], "", "", ""], strict=False)) for part in parts]
    return rows, ["part", "quantity", *steps], {part["part"]: part["route"] for part in parts}


LAYOUTS = {"operations": _operations, "log": _log, "routings": _routings, "steps": _steps}
