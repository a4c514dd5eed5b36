"""Signs, slashes, units and codes in Mandarin, each beside the neighbours that are read another way."""

import pytest

from tts_torch.text import load_language

MANDARIN = load_language("zh")


def said(text):
    """With a comma for each pause, and letters in capitals."""
    skipped = []
    tokens = list(MANDARIN.tokenizer.tokens(text, lambda character, index: skipped.append(character)))
    assert not skipped
    return "".join((token.text.upper() if token.is_letter else token.text) + token.punctuation for token in tokens)


KINDS = {
    "hyphens in names": """
        一架安-26 → 一架安二十六
        歼-15舰载机 → 歼十五舰载机
        图-160轰炸机 → 图一六零轰炸机
        霍克-75战斗机 → 霍克七十五战斗机
        测定碳-13 → 测定碳十三
        丁-2-醇 → 丁二醇
        见表4-1 → 见表四杠一
        余额-30元 → 余额负三十元
        结果为-8 → 结果为负八
        西安-4 → 西安负四
        积分卡-20 → 积分卡负二十
        4岁-6岁 → 四岁到六岁
        3-0战胜 → 三比零战胜
    """,
    "signs": """
        8℃/-2℃ → 八摄氏度,零下两摄氏度
        -9~-4℃ → 零下九到零下四摄氏度
        6日-7℃ → 六日零下七摄氏度
        温度(℃)-8 → 温度,摄氏度,负八
        –6℃ → 零下六摄氏度
        +4℃ → 零上四摄氏度
        CPI-0.3% → CPI负百分之零点三
        ¥-8 → 负八元
        -.25 → 负零点二五
        y=3x-4 → Y等于三X减四
        7*-3 → 七乘负三
        6+4-1 → 六加四减一
        UTC-7 → UTC减七
        成绩是B- → 成绩是B减
        5#楼 → 五号楼
        20|5 → 二十,五
        GPT-5 → GPT五
        ——3个人 → 三个人
        2015年-至今 → 二零一五年至今
    """,
    "slashes": """
        截至11/30 → 截至十一月三十日
        周五4/18 → 周五四月十八日
        5/1-5/5放假 → 五月一日到五月五日放假
        8/9/00 → 零零年八月九日
        血压130/85 → 血压一百三十比八十五
        110/70mmHg → 一百一十比七十毫米汞柱
        评分3/5 → 评分三分,满分五分
        第4/12页 → 第四页,共十二页
        28/19℃ → 二十八,十九摄氏度
        y/3=4 → Y除以三等于四
        1/4杯 → 四分之一杯
        2/3的学生 → 三分之二的学生
        概率是4/13 → 概率是十三分之四
        1/4~1/3 → 四分之一到三分之一
        3/4kg → 四分之三千克
    """,
    "durations": """
        7m 45s → 七分四十五秒
        4m30s → 四分三十秒
        2h10m → 两小时十分钟
        耗时8m → 耗时八分钟
        3'15" → 三分十五秒
        08:20:15.5 → 八点二十分十五点五秒
        8m高 → 八米高
        200m 25s → 二百米二十五秒
        1980s → 一九八零年代
    """,
    "units": """
        998mbar → 九百九十八毫巴
        电流16A → 电流十六安
        3.2 A → 三点二安
        4A级景区 → 四A级景区
        47kΩ → 四十七千欧
        12ug/m3 → 每立方米十二微克
        45%RH → 百分之四十五相对湿度
        色温4000K → 色温四千开尔文
        8K电视 → 八K电视
        年薪30w → 年薪三十万
        40w灯泡 → 四十瓦灯泡
        5v5 → 五V五
        250㎖ → 二百五十毫升
        18ºC → 十八摄氏度
        -7˚C → 零下七摄氏度
        65⁰F → 六十五华氏度
        30º → 三十度
        Tue-Thu → 周二到周四
    """,
    "ranges": """
        15∼25分钟 → 十五到二十五分钟
        三~五年 → 三到五年
        8点~下午4点 → 八点到下午四点
        ~10分钟 → 约十分钟
        好啦~6点见 → 好啦六点见
    """,
    "angle brackets and arrows": """
        打开设置 > 显示 > 亮度 → 打开设置,显示,亮度
        文件->导出 → 文件,导出
        p < q → P小于Q
        p != q → P不等于Q
        成本>收益 → 成本大于收益
        0<x<9 → 零小于X小于九
        读<红楼梦> → 读红楼梦
        ↓4% → 下降百分之四
    """,
    "codes": """
        验证码为：7700 → 验证码为;七七零零
        820000是您的验证码 → 八二零零零零是您的验证码
        验证码120秒内有效 → 验证码一百二十秒内有效
        取件码6-2-3005 → 取件码六杠二杠三零零五
        密码是ab#12 → 密码是AB井号一二
        密码6-12位 → 密码六到十二位
        上海市徐汇区200030 → 上海市徐汇区二零零零三零
        尾号8800支出50元 → 尾号八八零零支出五十元
        客服95533 → 客服九五五三三
        客服200人 → 客服二百人
        139****0042 → 幺三九星号零零四二
    """,
    "numerals and powers": """
        第ⅩⅢ章 → 第十三章
        II. 方法 → 二,方法
        ❷关机 → 二,关机
        见③和④ → 见三和四
        3¼ → 三又四分之一
        Fe₂O₃ → FE二O三
        6×10⁵米 → 六乘十的五次方米
        10⁻⁶ → 十的负六次方
        2e-3 → 二乘十的负三次方
        3^n → 三的N次方
        y² → Y的平方
        9米² → 九平方米
        Mg²⁺ → MG正二价
    """,
}


@pytest.mark.parametrize("kind", KINDS)
def test_readings(kind):
    expected = dict(line.strip().split(" → ") for line in KINDS[kind].strip().splitlines())
    assert {written: said(written) for written in expected} == expected
