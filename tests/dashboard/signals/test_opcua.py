"""Enumerations, namespaces, security, slow servers and long lists, from real servers on loopback."""

from contextlib import closing

import pytest
from asyncua import ua
from asyncua.server.internal_subscription import InternalSubscription
from asyncua.server.subscription_service import SubscriptionService
from asyncua.server.uaprocessor import UaProcessor

from dashboard.signals.settings import Server, Source
from dashboard.signals.sources import common, opcua, opcua_connection
from dashboard.signals.sources.common import MOST_ITEMS, SourceTrouble
from tests.dashboard.signals.recorder import Recorder
from tests.dashboard.signals.servers import OpcuaMachine, certificate, until

pytestmark = pytest.mark.slow
NAMES = ["Active", "Interrupted", "Reset"]
ENCRYPTING = [f"{name}_SignAndEncrypt" for name in ("Basic256Sha256", "Aes256Sha256RsaPss", "Aes128Sha256RsaOaep")]


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr(opcua, "POLL_S", 0.02)


async def furnish(server):
    names = [ua.LocalizedText(name) for name in NAMES]
    numbered = [ua.EnumValueType(10 * place, name) for place, name in enumerate(names)]
    modes, base = await server.nodes.objects.add_folder(2, "Modes"), server.get_node(ua.ObjectIds.Enumeration)
    for name, key, entries in [("Strings", "EnumStrings", names), ("Values", "EnumValues", numbered)]:
        kind = await base.add_data_type(2, name)
        await kind.add_property(ua.NodeId(f"{name}.names", 2), f"0:{key}", entries)
        await modes.add_variable(f"ns=2;s={name}", f"2:{name}", 0, ua.VariantType.Int32, kind.nodeid)
    own = await modes.add_variable("ns=2;s=Own", "2:Own", 0, ua.VariantType.Int32)
    await own.add_property("ns=0;i=900001", "0:EnumStrings", names)
    many = await server.nodes.objects.add_folder(2, "Many tags")
    for n in range(600):
        await many.add_variable(f"ns=2;s=Tag{n:03}", f"2:Tag{n:03}", n)
    await server.register_namespace("urn:odd;100%")
    await modes.add_variable("ns=3;s=A;B", "3:Odd", 5)


@pytest.fixture(scope="module")
def plc(tmp_path_factory):
    with closing(OpcuaMachine(tmp_path_factory.mktemp("plc"))) as plc:
        plc.change(furnish)
        plc.start()
        plc.report(1000)
        yield plc


@pytest.fixture(scope="module")
def secure(tmp_path_factory):
    with closing(OpcuaMachine(tmp_path_factory.mktemp("plc"), secure=True, policies=ENCRYPTING)) as plc:
        plc.source |= opcua.new_identity()
        plc.start()
        plc.report(1000)
        yield plc


def write(plc, node, value, kind=ua.VariantType.Int32):
    plc.change(lambda server: server.get_node(node).write_value(value, kind))


def browse(plc, path="", **changes):
    settings = {name: value for name, value in plc.source.items() if name in Server.model_fields}
    return opcua.browse(Server(**settings | {"url": plc.source["url"] + path} | changes))


@pytest.mark.parametrize(("name", "step"), [("Strings", 1), ("Values", 10), ("Own", 1)])
def test_an_enumeration_is_read_by_its_names(plc, name, step):
    node = f"ns=2;s={name}"
    write(plc, node, 0)
    assert [item.value for item in browse(plc, f"/Objects/Modes/{name}")] == ["Active"]
    with Recorder().following(plc.source | {"state": node, "count": node}) as recorder:
        recorder.gets("state", "Active")
        for value in (step, 2 * step, 7):
            write(plc, node, value)
        recorder.gets("state", *NAMES, "7")
        recorder.gets("count", "0", str(step), str(2 * step), "7")


def test_a_number_that_is_mapped_stays_a_number(plc):
    write(plc, "ns=2;s=Strings", 0)
    with Recorder().following(plc.source | {"state": "ns=2;s=Strings", "states": {"1": "fault"}}) as recorder:
        recorder.gets("state", "Active")
        write(plc, "ns=2;s=Strings", 1)
        recorder.gets("state", "Active", "1")


def test_a_namespace_is_looked_up_at_each_connection(plc):
    [item] = browse(plc, "/Objects/Modes/Odd")
    assert (item.address, item.alias) == ("nsu=urn:odd%3B100%25;s=A;B", "ns=3;s=A;B")
    source = plc.source | {"count": item.address}
    with Recorder().following(source) as recorder:
        recorder.gets("count", "5")

    async def renumber(server):
        uris = await server.get_namespace_array()
        await server.nodes.namespace_array.write_value([*uris[:3], "urn:new", uris[3]])
        await server.nodes.objects.add_variable("ns=4;s=A;B", "4:Moved", 6)

    plc.change(renumber)
    with Recorder().following(source) as recorder:
        recorder.gets("count", "6")


@pytest.mark.parametrize(
    ("count", "problem"),
    [("nsu=urn:other;s=Parts", "no namespace 'urn:other'"), ("nsu=urn:machine", "is no node id")],
)
def test_a_wrong_namespace_is_explained(plc, count, problem):
    with pytest.raises(SourceTrouble, match=problem):
        opcua.follow(Source(**plc.source | {"count": count}), Recorder())


def test_a_long_list_is_cut_and_a_path_reaches_the_rest(plc):
    items = browse(plc)
    assert len(items) == MOST_ITEMS and items[0].cut
    items = browse(plc, "/Objects/Many%20tags/Tag59*")
    assert [(item.label, item.cut) for item in items] == [(f"Many tags › Tag{n}", False) for n in range(590, 600)]
    with pytest.raises(SourceTrouble, match="Did you mean 'Lathe'"):
        browse(plc, "/Objects/Lath")
    with Recorder().following(plc.source | {"url": plc.source["url"] + "/Objects/Modes"}) as recorder:
        recorder.gets("count", "1000")


@pytest.mark.parametrize(("path", "own", "folders"), [("/UA/PLC", "/UA/PLC", []), ("/UA/Objects/A/", "/UA", ["A"])])
def test_an_endpoint_keeps_its_own_path(path, own, folders):
    assert opcua_connection.split_address(f"opc.tcp://127.0.0.1:1{path}") == (f"opc.tcp://127.0.0.1:1{own}", folders)


def test_it_works_in_a_thread_that_runs_an_event_loop(plc):
    async def within_a_loop():
        return browse(plc, "/Objects/Lathe")

    assert len(opcua._run(within_a_loop())) == 2


@pytest.mark.parametrize(("publishing_ms", "sampling_ms", "patient"), [(6e5, 0, True), (50, 6e5, True), (50, 0, False)])
def test_silence_is_judged_by_the_revised_intervals(plc, monkeypatch, publishing_ms, sampling_ms, patient):
    create, publish = SubscriptionService.create_subscription, InternalSubscription.publish_results
    monitor, held = SubscriptionService.create_monitored_items, []

    async def revise(self, params, *others, **named):
        params.RequestedPublishingInterval = publishing_ms
        return await create(self, params, *others, **named)

    async def revise_sampling(self, params):
        results = await monitor(self, params)
        for result in results:
            result.RevisedSamplingInterval = sampling_ms
        return results

    async def hold_back(self, *others, **named):
        held.append(self)
        return False

    monkeypatch.setattr(SubscriptionService, "create_subscription", revise)
    monkeypatch.setattr(SubscriptionService, "create_monitored_items", revise_sampling)
    monkeypatch.setattr(InternalSubscription, "publish_results", hold_back)
    with Recorder().following(plc.source) as recorder:
        monkeypatch.setattr(common, "TIMEOUT_S", 0)
        if patient:
            recorder.takes_more(20)
            monkeypatch.setattr(InternalSubscription, "publish_results", publish)
            plc.change(lambda _: held[-1].publish_results())
            recorder.gets("count", "1000")
        else:
            until(lambda: recorder.error)
            assert "stopped sending changes" in str(recorder.error)


@pytest.mark.parametrize("policy", ["Aes128Sha256RsaOaep_SignAndEncrypt", "Aes256Sha256RsaPss_Sign"])
def test_a_server_with_only_a_newer_policy(tmp_path, policy):
    with closing(OpcuaMachine(tmp_path, secure=True, policies=[policy])) as plc:
        plc.start()
        plc.report(1000)
        source = plc.source | opcua.new_identity() | {"security": "sign" if policy.endswith("Sign") else "encrypt"}
        for pasted in (source["certificate"], ""):
            with Recorder().following(source | {"certificate": pasted}) as recorder:
                recorder.gets("count", "1000")


def on_opening(monkeypatch, act):
    """`act(processor, policy)` says whether the server goes on to open a secure channel."""
    opened = UaProcessor.open_secure_channel

    def open_secure_channel(self, header, *others):
        if act(self, header.SecurityPolicyURI.partition("#")[2]):
            opened(self, header, *others)

    monkeypatch.setattr(UaProcessor, "open_secure_channel", open_secure_channel)


def test_the_best_policy_is_chosen(secure, monkeypatch):
    asked = []
    on_opening(monkeypatch, lambda _, policy: asked.append(policy) or True)
    assert browse(secure)[0].value == "1000"
    assert asked == ["None", "Aes256_Sha256_RsaPss"]


def test_a_pasted_certificate_does_without_the_list_of_endpoints(secure, monkeypatch):
    on_opening(monkeypatch, lambda processor, policy: policy != "None" or processor._transport.close())
    assert browse(secure)[0].value == "1000"


def test_another_certificate_is_named_as_the_fault(secure, tmp_path):
    with pytest.raises(SourceTrouble, match="pasted certificate is not the server's"):
        browse(secure, certificate=certificate(tmp_path, "other")[0].read_text())


@pytest.mark.parametrize("changes", [{}, {"certificate": ""}])
def test_a_server_that_hangs_up_may_not_trust_taktboard(secure, monkeypatch, changes):
    on_opening(monkeypatch, lambda processor, policy: policy == "None" or processor._transport.close())
    with pytest.raises(SourceTrouble, match="may not trust Taktboard's certificate yet"):
        browse(secure, **changes)
